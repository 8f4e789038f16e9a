;; Checks a list that is given first, which is a generator's best case.
;; study: generators
;; designs: generators goals-eager goals-lazy

(define items (iota 20000))

(run* (q) (listo items) (presento 19999 items))
