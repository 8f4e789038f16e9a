;; Keeps a long disjunction for each of a hundred variables, and then meets its first case.
;; study: disjunctions
;; designs: goals-eager goals-lazy
;; sizes: 10 100 1000

(define size 10)

(defrel (each-ofo shape items vars)
  (conde
    [(== shape '()) (== vars '())]
    [(fresh (a more x xs)
       (== shape (cons a more)) (== vars (cons x xs))
       (constraint (membero x items)) (each-ofo more items xs))]))

(map length (run* (vars) (each-ofo (iota 100) (iota size) vars) (== vars (map (lambda (i) 0) (iota 100)))))
