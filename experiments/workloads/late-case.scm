;; Meets the last case of a long disjunction, and then searches on the variables of the others.
;; study: disjunctions
;; designs: goals-eager goals-lazy
;; sizes: 10 100 1000

(define size 10)

(defrel (as-longo shape vars last)
  (conde
    [(== shape '()) (== vars (list last))]
    [(fresh (a more x xs) (== shape (cons a more)) (== vars (cons x xs)) (as-longo more xs last))]))

(length
  (run* (n)
    (fresh (vars last)
      (as-longo (iota size) vars last)
      (constraint (membero 'found vars))
      (== last 'found)
      (membero n (iota 100)))))
