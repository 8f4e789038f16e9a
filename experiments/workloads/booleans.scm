;; Says that variables are Booleans, and only then which.
;; study: generators
;; designs: generators goals-eager goals-lazy violation
;; sizes: 4 8 16

(define size 4)

(defrel (booleanso shape bits)
  (conde
    [(== shape '()) (== bits '())]
    [(fresh (a more bit rest)
       (== shape (cons a more)) (== bits (cons bit rest))
       (booleano bit) (booleanso more rest))]))

(run* (bits) (booleanso (iota size) bits) (== bits (map even? (iota size))))
