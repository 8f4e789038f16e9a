;; Says of one term that it holds many others, which are all that it is ever told.
;; study: scaling
;; designs: goals-eager goals-lazy
;; sizes: 1000 10000 100000

(define size 1000)

(defrel (holdso items term)
  (conde
    [(== items '())]
    [(fresh (item more) (== items (cons item more)) (presento item term) (holdso more term))]))

(length (run* (q) (holdso (iota size) q)))
