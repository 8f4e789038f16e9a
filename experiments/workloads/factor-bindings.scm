;; The unifications of a search for factors, whose branches are short.
;; study: substitutions
;; designs: core core-trail rpds alist birth-records rhs-check

(run* (n m) (*o n m (build-num 720)))
