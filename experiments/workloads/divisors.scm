;; All ways to write a number as a product.
;; study: arithmetic
;; designs: fd binary generate
;; sizes: 40 120 360

(define size 40)
(define limit size)

(map (lambda (factors) (map value factors))
     (run* (a b) (producto a b (numeral size))))
