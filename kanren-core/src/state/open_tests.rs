//! The tests of `conda` and `condu` that a branch is inside.
//!
//! A test that has added constraints passes only if they have a witness. Most tests only unify, and
//! must not pay for a search, so the branch keeps count of those in which no domain has run.

#[derive(Clone, Copy, Default)]
pub(crate) struct OpenTests {
    pub(crate) open: u32,
    /// How many of the innermost have not run a domain. Too low a count only costs a search.
    untouched: u16,
}

impl OpenTests {
    pub(crate) fn enter(&mut self) {
        self.open += 1;
        self.untouched = self.untouched.saturating_add(1);
    }

    /// Some domain runs, and so it does in every open test.
    #[inline]
    pub(crate) fn touch(&mut self) {
        self.untouched = 0;
    }

    pub(crate) fn is_untouched(self) -> bool {
        self.untouched > 0
    }

    pub(crate) fn leave_if(&mut self, is_test: bool) {
        if is_test {
            self.open -= 1;
            self.untouched = self.untouched.saturating_sub(1);
        }
    }
}
