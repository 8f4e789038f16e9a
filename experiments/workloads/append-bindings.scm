;; The unifications of cutting a list in every place, whose branches are long.
;; study: substitutions
;; designs: core core-trail rpds alist birth-records rhs-check
;; sizes: 10 30 100

(define size 10)

(length (run* (front) (fresh (back) (appendo front back (iota size)) (appendo front back (iota size)))))
