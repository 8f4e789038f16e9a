;; The puzzle EAT + THAT = APPLE, column by column.
;; study: arithmetic
;; designs: fd binary generate

(define limit 30)

(define (all-differo xs)
  (if (null? xs)
      succeed
      (conj (apply conj (map (lambda (y) (differo (car xs) y)) (cdr xs))) (all-differo (cdr xs)))))

(define (columno carry x y digit next)
  (fresh (part total tens)
    (digito x) (digito y) (sumo x y part) (sumo part carry total)
    (conde [(== next (numeral 0))] [(== next (numeral 1))])
    (producto (numeral 10) next tens)
    (digito digit) (sumo tens digit total)))

(map (lambda (digits) (map value digits))
     (run* (e a t h p l)
       (fresh (c1 c2 c3)
         (columno (numeral 0) t t e c1)
         (columno c1 a a l c2)
         (columno c2 e h p c3)
         (columno c3 (numeral 0) t p a)
         (differo a (numeral 0))
         (all-differo (list e a t h p l)))))
