;; Posts two constraints on each of many variables, and then binds them all.
;; study: constraints
;; designs: neq violation violation-all goals-eager goals-lazy
;; sizes: 100 300 1000

(define size 100)

(defrel (constraino numbers vars)
  (conde
    [(== numbers '()) (== vars '())]
    [(fresh (n more x xs)
       (== numbers (cons n more)) (== vars (cons x xs))
       (numbero x) (=/= x n)
       (constraino more xs))]))

(map length (run* (vars) (constraino (iota size) vars) (== vars (iota size 1))))
