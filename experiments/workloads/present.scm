;; Says what a term holds, and only then what it is.
;; study: generators
;; designs: generators goals-eager goals-lazy
;; sizes: 2 4 8 16

(define size 2)

(run 1 (term) (presento (- size 1) term) (== term (iota size)))
