;; Posts two constraints on each of very many variables, and then binds them all.
;; study: scaling
;; designs: neq violation goals-eager
;; sizes: 1000 10000 100000

(define size 100)

(defrel (constraino numbers vars)
  (conde
    [(== numbers '()) (== vars '())]
    [(fresh (n more x xs)
       (== numbers (cons n more)) (== vars (cons x xs))
       (numbero x) (=/= x n)
       (constraino more xs))]))

(map length (run* (vars) (constraino (iota size) vars) (== vars (iota size 1))))
