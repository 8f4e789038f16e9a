;; Says that two terms are lists, and only then which.
;; study: generators
;; designs: generators goals-eager goals-lazy violation
;; sizes: 3 6 12

(define size 3)

(run 1 (x y) (listo x) (listo y) (== x (iota size)) (== y (iota size)))
