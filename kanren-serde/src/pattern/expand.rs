//! The steps by which a pattern becomes code.

/// Takes a whole clause in each step, so that long matches stay within the recursion limit.
#[doc(hidden)]
#[macro_export]
macro_rules! __data_clauses {
    ($subject:ident [$([[$($pattern:tt)+] [$($goal:expr),* $(,)?]])+]) => {
        $crate::__private::conde([$({
            #[allow(unused_mut)]
            let mut vars = ::std::vec::Vec::new();
            $crate::__declare!(vars $($pattern)+);
            let pattern = $crate::__pattern!([vars] $($pattern)+);
            let test = $crate::__private::equate(&$subject, pattern);
            [$crate::__private::fresh(vars, [test, $($goal),*])]
        }),+])
    };
    ($subject:ident [$($done:tt)*] $pattern:tt => $goals:tt $(, $($rest:tt)*)?) => {
        $crate::__data_clauses!($subject [$($done)* [[$pattern] $goals]] $($($rest)*)?)
    };
    ($subject:ident [$($done:tt)*] $pattern:literal => $goals:tt $(, $($rest:tt)*)?) => {
        $crate::__data_clauses!($subject [$($done)* [[$pattern] $goals]] $($($rest)*)?)
    };
    (
        $subject:ident [$($done:tt)*]
        $($path:ident)::+ $(($($items:tt)*))? $({$($fields:tt)*})? => $goals:tt $(, $($rest:tt)*)?
    ) => {
        $crate::__data_clauses!(
            $subject [$($done)* [[$($path)::+ $(($($items)*))? $({$($fields)*})?] $goals]]
            $($($rest)*)?
        )
    };
    ($($other:tt)*) => {
        compile_error!("write each clause as `pattern => [goal, ...]`, with commas between them")
    };
}

/// Splits patterns at their commas, and calls `$next!($args [key? [pattern] sample?] ...)`.
/// Its first argument says whether each must have a key, and holds the key of the current one.
#[doc(hidden)]
#[macro_export]
macro_rules! __split {
    ($mode:tt $next:ident {$($args:tt)*} [$($done:tt)*]) => { $crate::$next! { $($args)* $($done)* } };

    (keyed $next:ident $args:tt $done:tt .. $($rest:tt)*) => {
        compile_error!("give every field, with `_` for those that may be anything");
    };
    (keyed $next:ident $args:tt $done:tt $key:ident : $($rest:tt)+) => {
        $crate::__split! { [keyed $key] $next $args $done $($rest)+ }
    };
    (keyed $next:ident $args:tt $done:tt $key:ident = $($rest:tt)+) => {
        $crate::__split! { [keyed $key] $next $args $done = $($rest)+ }
    };
    (keyed $next:ident $args:tt $done:tt $key:ident $($rest:tt)*) => {
        $crate::__split! { [keyed $key] $next $args $done $key $($rest)* }
    };
    (plain $next:ident $args:tt $done:tt $($rest:tt)+) => {
        $crate::__split! { [plain] $next $args $done $($rest)+ }
    };

    ([plain] $next:ident $args:tt [$($done:tt)*] $($tail:ident @)? .. $(,)?) => {
        $crate::__split! { plain $next $args [$($done)* .. $($tail)?] }
    };
    ([$mode:tt $($key:tt)?] $next:ident $args:tt [$($done:tt)*] = $value:expr $(, $($rest:tt)*)?) => {
        $crate::__split! { $mode $next $args [$($done)* [($($key)?) [= $value]]] $($($rest)*)? }
    };
    (
        [$mode:tt $($key:tt)?] $next:ident $args:tt [$($done:tt)*]
        $pattern:tt $(@ $sample:expr)? $(, $($rest:tt)*)?
    ) => {
        $crate::__split! {
            $mode $next $args [$($done)* [($($key)?) [$pattern] $($sample)?]] $($($rest)*)?
        }
    };
    (
        [$mode:tt $($key:tt)?] $next:ident $args:tt [$($done:tt)*]
        - $number:literal $(@ $sample:expr)? $(, $($rest:tt)*)?
    ) => {
        $crate::__split! {
            $mode $next $args [$($done)* [($($key)?) [-$number] $($sample)?]] $($($rest)*)?
        }
    };
    (
        [$mode:tt $($key:tt)?] $next:ident $args:tt [$($done:tt)*]
        $($path:ident)::+ $(($($items:tt)*))? $({$($fields:tt)*})? $(@ $sample:expr)?
        $(, $($rest:tt)*)?
    ) => {
        $crate::__split! {
            $mode $next $args
            [$($done)* [($($key)?) [$($path)::+ $(($($items)*))? $({$($fields)*})?] $($sample)?]]
            $($($rest)*)?
        }
    };
}

/// Declares a variable for each name in a pattern. Of a name that repeats, the last is in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __declare {
    (@each $vars:ident $([$key:tt [$($pattern:tt)+] $($sample:tt)?])* $(.. $($tail:ident)?)?) => {
        $($crate::__declare!($vars $($pattern)+);)*
        $($($crate::__declare!($vars $tail);)?)?
    };
    ($vars:ident None) => {};
    ($vars:ident true) => {};
    ($vars:ident false) => {};
    ($vars:ident $name:ident) => {
        let $name = $crate::__private::Var::new();
        $vars.push($name);
    };
    ($vars:ident $($path:ident)::+ {$($fields:tt)*}) => {
        $crate::__split! { keyed __declare {@each $vars} [] $($fields)* }
    };
    ($vars:ident $($path:ident)::* ($($items:tt)*)) => {
        $crate::__split! { plain __declare {@each $vars} [] $($items)* }
    };
    ($vars:ident [$($items:tt)*]) => { $crate::__declare!($vars ($($items)*)); };
    ($($other:tt)*) => {};
}

/// A pattern as a `Result`. The first argument holds the list that collects wildcards, if any.
#[doc(hidden)]
#[macro_export]
macro_rules! __pattern {
    ($w:tt $($pattern:tt)+) => {
        $crate::__private::attempt(|| ::std::result::Result::Ok($crate::__build!($w $($pattern)+)))
    };
}

/// A pattern as a `Term`, which returns errors with `?`.
#[doc(hidden)]
#[macro_export]
macro_rules! __build {
    (@list $w:tt $([() [$($item:tt)+]])* $(.. $($tail:ident)?)?) => {{
        let items: [$crate::__private::Term; _] = [$($crate::__build!($w $($item)+)),*];
        $crate::__private::list_with_tail(items, $crate::__build!(@tail $w $(.. $($tail)?)?))
    }};
    (@tail $w:tt) => { () };
    (@tail $w:tt ..) => { $crate::__build!($w _) };
    (@tail $w:tt .. $tail:ident) => { $crate::__build!($w $tail) };
    (@tuple $w:tt $name:tt $path:tt $($items:tt)*) => {
        $crate::__split! { plain __construct {$w $name $path tuple []} [] $($items)* }
    };

    ([] _) => { compile_error!("only `eq_data!` and `match_data!` can introduce a wildcard") };
    ([$vars:ident] _) => {{
        let wildcard = $crate::__private::Var::new();
        $vars.push(wildcard);
        $crate::__private::Term::from(wildcard)
    }};
    ($w:tt = $value:expr) => { $crate::to_term(&$value)? };
    ($w:tt { $term:expr }) => { $crate::__private::Term::from(&$term) };
    ($w:tt ()) => { $crate::to_term(&())? };
    ($w:tt ($($items:tt)+)) => { $crate::__build!($w [$($items)+]) };
    ($w:tt [$($items:tt)*]) => { $crate::__split! { plain __build {@list $w} [] $($items)* } };
    ($w:tt $value:literal) => { $crate::to_term(&$value)? };

    // Nothing says what these types' parameters are, and their layout does not depend on it.
    ($w:tt None) => { $crate::to_term(&::std::option::Option::<()>::None)? };
    ($w:tt Some($($item:tt)+)) => {
        $crate::__build!(@tuple $w "Some" [::std::option::Option::<()>::Some] $($item)+)
    };
    ($w:tt Ok($($item:tt)+)) => {
        $crate::__build!(@tuple $w "Ok" [::std::result::Result::<(), ()>::Ok] $($item)+)
    };
    ($w:tt Err($($item:tt)+)) => {
        $crate::__build!(@tuple $w "Err" [::std::result::Result::<(), ()>::Err] $($item)+)
    };

    ($w:tt $name:ident) => { $crate::__private::Term::from(&$name) };
    ($w:tt $($path:ident)::+) => { $crate::to_term(&$($path)::+)? };
    ($w:tt $first:ident $(:: $path:ident)* ($($items:tt)*)) => {
        $crate::__build!(
            @tuple $w (concat!(stringify!($first) $(, "::", stringify!($path))*))
            [$first $(:: $path)*] $($items)*
        )
    };
    ($w:tt $first:ident $(:: $path:ident)* {$($fields:tt)*}) => {
        $crate::__split! {
            keyed __construct {
                $w (concat!(stringify!($first) $(, "::", stringify!($path))*))
                [$first $(:: $path)*] named []
            } [] $($fields)*
        }
    };
    ($w:tt $($other:tt)*) => {
        compile_error!(concat!("`", stringify!($($other)*), "` is not a pattern"))
    };
}

/// Builds a sample with one constructor and fills its holes. Each step takes one field to
/// `[key, binding, value, hole]`, and hygiene keeps the steps' bindings apart.
#[doc(hidden)]
#[macro_export]
macro_rules! __construct {
    (@apply [$($path:tt)+] tuple $(() $field:tt)*) => { $($path)+($($field),*) };
    (@apply [$($path:tt)+] named $(($key:ident) $field:tt)*) => { $($path)+ { $($key: $field),* } };
    (@sample $name:tt $label:expr, $sample:expr) => { $sample };
    (@sample $name:tt $label:expr,) => { $crate::__private::sample($name, $label)? };
    (@label ($key:ident) $($pattern:tt)+) => { stringify!($key) };
    (@label () $($pattern:tt)+) => { stringify!($($pattern)+) };

    ($w:tt $name:tt $path:tt $form:tt [$([$key:tt, $binding:tt, $value:expr, $($hole:expr)?])*]) => {{
        let value = $crate::__construct!(@apply $path $form $($key $value)*);
        let holes = match &value {
            $crate::__construct!(@apply $path $form $($key $binding)*) => ::std::vec![$($($hole,)?)*],
            #[allow(unreachable_patterns)]
            _ => ::std::vec::Vec::new(),
        };
        $crate::__private::fill($name, &value, holes)?
    }};
    ($w:tt $name:tt $path:tt $form:tt [$($done:tt)*] [$key:tt [= $value:expr]] $($rest:tt)*) => {
        $crate::__construct!($w $name $path $form [$($done)* [$key, _, $value,]] $($rest)*)
    };
    (
        $w:tt $name:tt $path:tt $form:tt [$($done:tt)*]
        [$key:tt [$($pattern:tt)+] $($sample:expr)?] $($rest:tt)*
    ) => {
        $crate::__construct!($w $name $path $form [$($done)* [
            $key,
            field,
            $crate::__construct!(
                @sample $name $crate::__construct!(@label $key $($pattern)+), $($sample)?
            ),
            $crate::__private::Hole::new(
                $crate::__construct!(@label $key $($pattern)+),
                field,
                $crate::__build!($w $($pattern)+),
            )?
        ]] $($rest)*)
    };
    ($($other:tt)*) => { compile_error!("give every field, with `_` for those that may be anything") };
}
