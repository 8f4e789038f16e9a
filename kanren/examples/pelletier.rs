//! Proves the first 46 of Pelletier's "Seventy-five problems for testing automatic theorem provers"
//! (Journal of Automated Reasoning 2, 1986), and checks each proof. Problem 28 is as corrected in
//! the errata.

use std::time::Instant;

use kanren::{
    prelude::*,
    relations::nominal::{negated_normal_form, proveo},
};

/// Each problem is `(conclusion premise ...)`.
#[rustfmt::skip]
fn problems() -> [Term; 46] { [
    term!(((iff (implies p q) (implies (not q) (not p))))),
    term!(((iff (not (not p)) p))),
    term!(((implies (not (implies p q)) (implies q p)))),
    term!(((iff (implies (not p) q) (implies (not q) p)))),
    term!(((implies (implies (or p q) (or p r)) (or p (implies q r))))),
    term!(((or p (not p)))),
    term!(((or p (not (not (not p)))))),
    term!(((implies (implies (implies p q) p) p))),
    term!(((implies (and (or p q) (or (not p) q) (or p (not q))) (not (or (not p) (not q)))))),
    // 10
    term!(((iff p q) (implies q r) (implies r (and p q)) (implies p (or q r)))),
    term!(((iff p p))),
    term!(((iff (iff (iff p q) r) (iff p (iff q r))))),
    term!(((iff (or p (and q r)) (and (or p q) (or p r))))),
    term!(((iff (iff p q) (and (or q (not p)) (or (not q) p))))),
    term!(((iff (implies p q) (or (not p) q)))),
    term!(((or (implies p q) (implies q p)))),
    term!(((iff (implies (and p (implies q r)) s) (and (or (not p) q s) (or (not p) (not r) s))))),
    term!(((exists y (forall x (implies (f y) (f x)))))),
    term!(((exists x (forall y (forall z (implies (implies (p y) (q z)) (implies (p x) (q x)))))))),
    // 20
    term!(((implies (exists x (exists y (and (p x) (q y)))) (exists z (r z)))
        (forall x (forall y (exists z (forall w (implies (and (p x) (q y)) (and (r z) (s w))))))))),
    term!(((exists x (iff p (f x))) (exists x (implies p (f x))) (exists x (implies (f x) p)))),
    term!(((implies (forall x (iff p (f x))) (iff p (forall x (f x)))))),
    term!(((iff (forall x (or p (f x))) (or p (forall x (f x)))))),
    term!(((exists x (and (p x) (r x)))
        (not (exists x (and (s x) (q x))))
        (forall x (implies (p x) (or (q x) (r x))))
        (implies (not (exists x (p x))) (exists x (q x)))
        (forall x (implies (or (q x) (r x)) (s x))))),
    term!(((exists x (and (q x) (p x)))
        (exists x (p x))
        (forall x (implies (f x) (and (not (g x)) (r x))))
        (forall x (implies (p x) (and (g x) (f x))))
        (or (forall x (implies (p x) (q x))) (exists x (and (p x) (r x)))))),
    term!(((iff (forall x (implies (p x) (r x))) (forall x (implies (q x) (s x))))
        (iff (exists x (p x)) (exists x (q x)))
        (forall x (forall y (implies (and (p x) (q y)) (iff (r x) (s y))))))),
    term!(((forall x (implies (j x) (not (i x))))
        (exists x (and (f x) (not (g x))))
        (forall x (implies (f x) (h x)))
        (forall x (implies (and (j x) (i x)) (f x)))
        (implies (exists x (and (h x) (not (g x)))) (forall x (implies (i x) (not (h x))))))),
    term!(((forall x (implies (and (p x) (f x)) (g x)))
        (forall x (implies (p x) (forall x (q x))))
        (implies (forall x (or (q x) (r x))) (exists x (and (q x) (s x))))
        (implies (exists x (s x)) (forall x (implies (f x) (g x)))))),
    term!(((iff (and (forall x (implies (f x) (h x))) (forall x (implies (g x) (j x))))
                (forall x (forall y (implies (and (f x) (g y)) (and (h x) (j y))))))
        (exists x (f x)) (exists x (g x)))),
    // 30
    term!(((forall x (i x))
        (forall x (implies (or (f x) (g x)) (not (h x))))
        (forall x (implies (implies (g x) (not (i x))) (and (f x) (h x)))))),
    term!(((exists x (and (i x) (j x)))
        (not (exists x (and (f x) (or (g x) (h x)))))
        (exists x (and (i x) (f x)))
        (forall x (implies (not (h x)) (j x))))),
    term!(((forall x (implies (and (f x) (k x)) (j x)))
        (forall x (implies (and (f x) (or (g x) (h x))) (i x)))
        (forall x (implies (and (i x) (h x)) (j x)))
        (forall x (implies (k x) (h x))))),
    term!(((iff (forall x (implies (and (p a) (implies (p x) (p b))) (p c)))
                (forall x (and (or (not (p a)) (p x) (p c)) (or (not (p a)) (not (p b)) (p c))))))),
    term!(((iff (iff (exists x (forall y (iff (p x) (p y)))) (iff (exists x (q x)) (forall y (q y))))
                (iff (exists x (forall y (iff (q x) (q y)))) (iff (exists x (p x)) (forall y (p y))))))),
    term!(((exists x (exists y (implies (p x y) (forall x (forall y (p x y)))))))),
    term!(((forall x (exists y (h x y)))
        (forall x (exists y (f x y)))
        (forall x (exists y (g x y)))
        (forall x (forall y (implies (or (f x y) (g x y)) (forall z (implies (or (f y z) (g y z)) (h x z)))))))),
    term!(((forall x (exists y (r x y)))
        (forall z (exists w (forall x (exists y
            (and (implies (p x z) (p y w)) (p y z) (implies (p y w) (exists u (q u w))))))))
        (forall x (forall z (implies (not (p x z)) (exists y (q y z)))))
        (implies (exists x (exists y (q x y))) (forall x (r x x))))),
    term!(((iff
        (forall x (implies (and (p a) (implies (p x) (exists y (and (p y) (r x y)))))
                           (exists z (exists w (and (p z) (r x w) (r w z))))))
        (forall x (and (or (not (p a)) (p x) (exists z (exists w (and (p z) (r x w) (r w z)))))
                       (or (not (p a)) (not (exists y (and (p y) (r x y))))
                           (exists z (exists w (and (p z) (r x w) (r w z)))))))))),
    term!(((not (exists x (forall y (iff (f y x) (not (f y y)))))))),
    // 40
    term!(((implies (exists y (forall x (iff (f x y) (f x x))))
                    (not (forall x (exists y (forall z (iff (f z y) (not (f z x)))))))))),
    term!(((not (exists z (forall x (f x z))))
        (forall z (exists y (forall x (iff (f x y) (and (f x z) (not (f x x))))))))),
    term!(((not (exists y (forall x (iff (f x y) (not (exists z (and (f x z) (f z x)))))))))),
    term!(((forall x (forall y (iff (q x y) (q y x))))
        (forall x (forall y (iff (q x y) (forall z (iff (f z x) (f z y)))))))),
    term!(((exists x (and (j x) (not (f x))))
        (forall x (implies (f x) (and (exists y (and (g y) (h x y))) (exists y (and (g y) (not (h x y)))))))
        (exists x (and (j x) (forall y (implies (g y) (h x y))))))),
    term!(((exists x (and (f x) (not (exists y (and (g y) (h x y))))))
        (forall x (implies (and (f x) (forall y (implies (and (g y) (h x y)) (j x y))))
                           (forall y (implies (and (g y) (h x y)) (k y)))))
        (not (exists y (and (l y) (k y))))
        (exists x (and (f x) (forall y (implies (h x y) (l y))) (forall y (implies (and (g y) (h x y)) (j x y))))))),
    term!(((forall x (implies (f x) (g x)))
        (forall x (implies (and (f x) (forall y (implies (and (f y) (h y x)) (g y)))) (g x)))
        (implies (exists x (and (f x) (not (g x))))
                 (exists x (and (f x) (not (g x)) (forall y (implies (and (f y) (not (g y))) (j x y))))))
        (forall x (forall y (implies (and (f x) (f y) (h x y)) (not (j y x))))))),
] }

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let solver = Solver::new(Nominal)?;
    let began = Instant::now();
    println!("problem        ms       steps");
    for (problem, number) in problems().iter().zip(1..) {
        let (conclusion, premises) = problem.as_pair().ok_or("a problem needs a conclusion")?;
        let theorem = if premises.is_nil() {
            conclusion.clone()
        } else {
            term!((implies (and . ,premises) ,conclusion))
        };
        let formula = negated_normal_form(&theorem)?;
        let start = Instant::now();
        let mut proofs = solver.run(|proof| proveo(&formula, proof));
        let proof = proofs.next().ok_or("no proof")??;
        println!(
            "{number:7} {:9.2} {:11}",
            start.elapsed().as_secs_f64() * 1e3,
            proofs.stats().steps
        );
        solver
            .run(|_| proveo(&formula, proof.term()))
            .next()
            .ok_or("the proof does not check")??;
    }
    println!("all proved and checked in {:.2} s", began.elapsed().as_secs_f64());
    Ok(())
}
