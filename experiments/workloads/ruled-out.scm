;; Keeps one long disjunction, and rules out its cases in turn.
;; study: scaling
;; designs: default goals-eager goals-lazy
;; sizes: 1000 10000 100000

(define size 1000)

(defrel (none-ofo items x)
  (conde
    [(== items '())]
    [(fresh (item more) (== items (cons item more)) (=/= x item) (none-ofo more x))]))

(run* (q) (constraint (membero q (iota size))) (none-ofo (iota (- size 1) 1) q))
