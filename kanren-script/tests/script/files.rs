use std::fs;

use crate::interpreter;

fn run_bytes(bytes: &[u8]) -> String {
    let (mut interpreter, output) = interpreter();
    let ran = interpreter.run_reader("t", bytes);
    ran.map_or_else(|error| error.to_string(), |()| String::from_utf8(output.0.take()).unwrap())
}

#[test]
fn files_as_people_save_them() {
    let clean = "; note\n(list 'λ\n \"a\nb\")\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(unit).collect()
    };
    let saved: [Vec<u8>; _] = [
        clean.trim_end().into(),
        format!("\u{feff}{clean}").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\u{a0}\t\x0c").into(),
        [b"; caf\xe9\n", clean.as_bytes()].concat(),
        format!("#lang racket\n(require minikanren \"mk.rkt\") (import (mk)) (load \"../mk-vicare.scm\")\n{clean}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for bytes in saved {
        assert_eq!(run_bytes(&bytes), "(λ \"a\\nb\")\n", "{bytes:?}");
    }
    assert_eq!(run_bytes(b"'caf\xe9"), "t:1:5: this is not UTF-8; save the file as UTF-8");
    assert!(run_bytes(b"1\0 \0").contains("UTF-16 with no byte-order mark"));
    assert!(
        interpreter()
            .0
            .run_reader("t", std::io::repeat(b' '))
            .unwrap_err()
            .to_string()
            .contains("larger than 64 MiB")
    );
}

#[test]
fn loads_are_relative_to_the_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    for (name, text) in [
        ("main.scm", "(load \"lib/a.scm\") x"),
        ("lib/a.scm", "(load \"b.scm\") 'unprinted"),
        ("lib/b.scm", "(define x 7)"),
        ("loop.scm", "(load \"./loop.scm\")"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let (mut interpreter, output) = interpreter();
    interpreter.run_file(folder.path().join("main.scm")).unwrap();
    assert_eq!(output.0.take(), b"7\n");
    let error = interpreter.run_file(folder.path().join("loop.scm")).unwrap_err();
    assert!(error.message().contains("already being loaded"), "{error}");
}
