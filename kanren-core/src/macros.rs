//! Rust notation for terms, goals and relations.

/// A term in Scheme's notation, as if under a quasiquote.
///
/// Words are symbols. `,name` inserts a Rust variable without moving it, and `,{expression}` any
/// other value that converts to a term, such as a symbol that is no Rust word. Rust ignores
/// spaces, so a `-` before a number is always its sign. `[tag arg ...]` is an extension term.
///
/// ```
/// use kanren_core::{sym, term};
///
/// let body = term!((+ x -1.5));
/// let lambda = term!((lambda (x) ,body "text" #t ,{sym("a-b")} . ,{2 + 3}));
/// assert_eq!(lambda.to_string(), r#"(lambda (x) (+ x -1.5) "text" #t a-b . 5)"#);
/// ```
#[macro_export]
macro_rules! term {
    ($($term:tt)+) => { $crate::__term!([] $($term)+) };
}

/// The first argument holds the list that collects wildcards, in a pattern, or else nothing.
#[doc(hidden)]
#[macro_export]
macro_rules! __term {
    (@list $w:tt [$($done:expr,)*]) => {{
        let items: [$crate::Term; _] = [$($done),*];
        $crate::list(items)
    }};
    (@list $w:tt [$($done:expr,)+] . $($tail:tt)+) => {
        $crate::list_with_tail([$($done),+], $crate::__term!($w $($tail)+))
    };
    (@list $w:tt [$($done:expr,)*] , $item:tt $($rest:tt)*) => {
        $crate::__term!(@list $w [$($done,)* $crate::__term!($w , $item),] $($rest)*)
    };
    (@list $w:tt [$($done:expr,)*] @ $item:tt $($rest:tt)*) => {
        $crate::__term!(@list $w [$($done,)* $crate::__term!($w @ $item),] $($rest)*)
    };
    (@list $w:tt [$($done:expr,)*] # $item:tt $($rest:tt)*) => {
        $crate::__term!(@list $w [$($done,)* $crate::__term!($w # $item),] $($rest)*)
    };
    (@list $w:tt [$($done:expr,)*] - $item:literal $($rest:tt)*) => {
        $crate::__term!(@list $w [$($done,)* $crate::Term::from(-$item),] $($rest)*)
    };
    (@list $w:tt [$($done:expr,)*] $item:tt $($rest:tt)*) => {
        $crate::__term!(@list $w [$($done,)* $crate::__term!($w $item),] $($rest)*)
    };
    ([$wildcards:ident] _) => {{
        let wildcard = $crate::Var::new();
        $wildcards.push(wildcard);
        $crate::Term::from(wildcard)
    }};
    ($w:tt ($($items:tt)*)) => { $crate::__term!(@list $w [] $($items)*) };
    ($w:tt , $name:ident) => { $crate::Term::from(&$name) };
    ($w:tt , { $value:expr }) => { $crate::Term::from($value) };
    ($w:tt # t) => { $crate::Term::from(true) };
    ($w:tt # f) => { $crate::Term::from(false) };
    ($w:tt -) => { $crate::sym("-") };
    ($w:tt $value:literal) => { $crate::Term::from($value) };
    ([$vars:ident] @ $name:ident) => { $crate::Term::from(&$name) };
    ($w:tt [$tag:ident $($args:tt)*]) => {
        $crate::Term::extension(stringify!($tag), $crate::__term!(@list $w [] $($args)*).elements())
    };
    ($w:tt {$($inside:tt)*}) => { compile_error!("write `,{expression}` to insert a Rust value") };
    ($w:tt $word:tt) => { $crate::sym(stringify!($word)) };
    ($w:tt $($other:tt)*) => {
        compile_error!(concat!("`", stringify!($($other)*), "` is not one term"))
    };
}

/// Introduces variables in a conjunction of goals, and suspends once.
///
/// ```
/// use kanren_core::{Solver, cons, eq, fresh};
///
/// let mut answers = Solver::default().run(|q| fresh!(|x, y| eq(q, cons(x, y)), eq(x, 1)));
/// assert_eq!(answers.next().unwrap()?.to_string(), "(1 . _.0)");
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[macro_export]
macro_rules! fresh {
    (|| $($goal:expr),* $(,)?) => { $crate::fresh([], [$($goal),*]) };
    (|$($var:ident),+ $(,)?| $($goal:expr),* $(,)?) => {{
        $(let $var = $crate::Var::new();)+
        $crate::fresh([$($var),+], [$($goal),*])
    }};
    ($($other:tt)*) => {
        compile_error!("write this as `fresh!(|x, y| goal, goal)`, with commas between the goals")
    };
}

/// Tries every clause, each a conjunction in square brackets, and suspends once.
///
/// ```
/// use kanren_core::{Solver, conde, eq, fail};
///
/// let answers = Solver::default().run(|q| conde!([eq(q, 1)], [eq(q, 2), fail()], [eq(q, 3)]));
/// assert_eq!(answers.printed()?, ["1", "3"]);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[macro_export]
macro_rules! conde {
    ($($clauses:tt)*) => { $crate::conde($crate::__clauses!($($clauses)*)) };
}

/// Like [`conde!`], but commits to the first clause whose first goal succeeds. Impure.
#[macro_export]
macro_rules! conda {
    ($($clauses:tt)*) => { $crate::conda($crate::__clauses!($($clauses)*)) };
}

/// Like [`conda!`], but takes only the first answer of the goal that it commits on. Impure.
#[macro_export]
macro_rules! condu {
    ($($clauses:tt)*) => { $crate::condu($crate::__clauses!($($clauses)*)) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __clauses {
    ($([$($goal:expr),* $(,)?]),* $(,)?) => {{
        let clauses: [::std::vec::Vec<$crate::Goal>; _] = [$(::std::vec![$($goal),*]),*];
        clauses
    }};
    ($($other:tt)*) => {
        compile_error!("write each clause as `[goal, ...]`, with commas between the clauses")
    };
}

/// Rebinds variables to their current values, as `&Term`s, and builds goals from them. Impure.
///
/// The goals may use `?` on an [`Error`](crate::Error), which ends the search.
///
/// ```
/// use kanren_core::{Error, Solver, eq, fresh, project};
///
/// let mut answers = Solver::default().run(|q| {
///     fresh!(|x| eq(x, 5), project!(|x| {
///         let x = x.as_int().ok_or_else(|| Error::host("x must be an integer by now"))?;
///         eq(q, x * x)
///     }))
/// });
/// assert_eq!(answers.next().unwrap()?.to_string(), "25");
/// # Ok::<(), Error>(())
/// ```
#[macro_export]
macro_rules! project {
    (|$($var:ident),+ $(,)?| $($goal:expr),* $(,)?) => {
        $crate::project([$($crate::Term::from(&$var)),+], move |values| {
            let [$($var),+] = ::std::array::from_fn(|index| &values[index]);
            Ok($crate::conj([$($goal),*]))
        })
    };
    ($($other:tt)*) => {
        compile_error!("write this as `project!(|x, y| goal, goal)`, with commas between the goals")
    };
}

/// A [`conde!`] whose clauses each start by unifying a value with a pattern.
///
/// A pattern is an atom or a list in the notation of [`term!`]. In it, `,name` introduces a new
/// variable for the clause, and may repeat; `_` matches anything; `,{expression}` inserts a value.
/// `@name` introduces a new [unique atom](crate::unique), such as a nom.
/// Match several values at once as a tuple.
///
/// ```
/// use kanren_core::{Solver, matche, relation};
///
/// relation! {
///     fn appendo(front, back, whole) {
///         matche! { (front, back, whole);
///             (() ,same ,same) => [],
///             ((,x . ,xs) _ (,x . ,rest)) => [appendo(xs, back, rest)],
///         }
///     }
/// }
///
/// assert_eq!(Solver::default().run_many(|[x, y]| appendo(x, y, [1, 2])).into_vec()?.len(), 3);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[macro_export]
macro_rules! matche {
    ($($body:tt)*) => { $crate::__match!(conde $($body)*) };
}

/// Like [`matche!`], but commits to the first pattern that unifies, as [`conda!`] does. Impure.
#[macro_export]
macro_rules! matcha {
    ($($body:tt)*) => { $crate::__match!(conda $($body)*) };
}

/// Like [`matche!`], but commits to the first pattern that unifies, as [`condu!`] does. Impure.
#[macro_export]
macro_rules! matchu {
    ($($body:tt)*) => { $crate::__match!(condu $($body)*) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __match {
    (@declare $found:tt) => {};
    (@declare [$vars:ident $atoms:ident] , $name:ident $($rest:tt)*) => {
        let $name = $crate::Var::new();
        $vars.push($name);
        $crate::__match!(@declare [$vars $atoms] $($rest)*);
    };
    (@declare [$vars:ident $atoms:ident] @ $name:ident $($rest:tt)*) => {
        let $name = $crate::Var::new();
        $vars.push($name);
        $atoms.push((stringify!($name), $name));
        $crate::__match!(@declare [$vars $atoms] $($rest)*);
    };
    (@declare $found:tt ($($inside:tt)*) $($rest:tt)*) => {
        $crate::__match!(@declare $found $($inside)*);
        $crate::__match!(@declare $found $($rest)*);
    };
    (@declare $found:tt [$($inside:tt)*] $($rest:tt)*) => {
        $crate::__match!(@declare $found ($($inside)*) $($rest)*);
    };
    (@declare $found:tt $other:tt $($rest:tt)*) => { $crate::__match!(@declare $found $($rest)*); };
    (@join conde $clauses:ident) => {
        $crate::conde($clauses.map(|(vars, goals)| [$crate::fresh(vars, goals)]))
    };
    // The unification must stay the first goal of its clause, so the variables go outside.
    (@join $commit:ident $clauses:ident) => {{
        let (vars, goals): (::std::vec::Vec<_>, ::std::vec::Vec<_>) = $clauses.into_iter().unzip();
        $crate::exist(vars.concat(), $crate::$commit(goals))
    }};
    ($join:ident $subject:expr; $($pattern:tt => [$($goal:expr),* $(,)?]),+ $(,)?) => {{
        let subject = $crate::Term::from(&$subject);
        let clauses = [$({
            #[allow(unused_mut)]
            let (mut vars, mut atoms) = (::std::vec::Vec::new(), ::std::vec::Vec::new());
            $crate::__match!(@declare [vars atoms] $pattern);
            let test = $crate::__test(&subject, $crate::__term!([vars] $pattern), &atoms);
            (vars, ::std::vec![test, $($goal),*])
        }),+];
        $crate::__match!(@join $join clauses)
    }};
    ($($other:tt)*) => {
        compile_error!("write a match as `value; pattern => [goal, ...], pattern => [goal, ...]`")
    };
}

/// Defines relations as functions from terms to goals.
///
/// Each parameter is a [`Var`](crate::Var) in the body, and anything that converts to a term in a
/// call. Relations can call themselves and each other freely.
///
/// ```
/// use kanren_core::{Solver, conde, cons, eq, fresh, relation};
///
/// relation! {
///     /// `item` is an element of `items`.
///     pub fn membero(item, items) {
///         fresh!(|first, rest|
///             eq(items, cons(first, rest)),
///             conde!([eq(item, first)], [membero(item, rest)]))
///     }
/// }
///
/// assert_eq!(Solver::default().run(|q| membero(q, [1, 2, 3])).into_vec()?.len(), 3);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[macro_export]
macro_rules! relation {
    ($($definitions:tt)*) => { $crate::__relation! { [$crate::Relation::new] $($definitions)* } };
}

/// The function in brackets makes each relation, as `Relation::new` does.
#[doc(hidden)]
#[macro_export]
macro_rules! __relation {
    ([$make:path] $($(#[$meta:meta])* $vis:vis fn $name:ident($($param:ident),* $(,)?) $body:block)*) => {$(
        $(#[$meta])*
        $vis fn $name($($param: impl ::std::convert::Into<$crate::Term>),*) -> $crate::Goal {
            // A function without type parameters, or the body would be instantiated endlessly.
            fn __relation() -> $crate::Relation {
                ::std::thread_local! {
                    static RELATION: $crate::Relation =
                        $make(stringify!($name), |_, [$($param),*]| $body);
                }
                RELATION.with(::std::clone::Clone::clone)
            }
            let args: [$crate::Term; _] = [$($param.into()),*];
            __relation().call(args)
        }
    )*};
    ($($other:tt)*) => {
        compile_error!("write each relation as `fn name(x, y) { goal }`, with no types");
    };
}

/// Defines goal constructors that [`post`](crate::post) a constraint: of the function's own name,
/// or of the one given after `=`.
///
/// ```
/// kanren_core::constraints! {
///     /// `n` is even.
///     pub fn eveno(n);
///     pub fn not_pairo(term) = "not-pairo";
/// }
/// ```
#[macro_export]
macro_rules! constraints {
    ($($(#[$meta:meta])* $vis:vis fn $function:ident($($arg:ident),* $(,)?) $(= $name:literal)?;)*) => {$(
        $(#[$meta])*
        $vis fn $function($($arg: impl ::std::convert::Into<$crate::Term>),*) -> $crate::Goal {
            let args: [$crate::Term; _] = [$($arg.into()),*];
            $crate::post([$($name,)? stringify!($function)][0], args)
        }
    )*};
    ($($other:tt)*) => {
        compile_error!("write each constraint as `fn name(x, y);`, with no types and no body");
    };
}

/// The first goal of a match clause. A name that a pattern repeats is declared each time, and the
/// last declaration is the one in scope.
#[doc(hidden)]
pub fn __test(
    subject: &crate::Term,
    pattern: crate::Term,
    atoms: &[(&str, crate::Var)],
) -> crate::Goal {
    let in_scope = atoms
        .iter()
        .enumerate()
        .filter(|(i, (name, _))| atoms[i + 1..].iter().all(|(later, _)| later != name));
    crate::conj(
        in_scope.map(|(_, (_, var))| crate::unique(var)).chain([crate::eq(subject, pattern)]),
    )
}
