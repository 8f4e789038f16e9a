;; All ways to write a number as a product.
;; study: arithmetic
;; designs: fd binary generate
;; sizes: 60 180 540

(define size 60)
(define limit size)

(map (lambda (factors) (map value factors))
     (run* (a b) (producto a b (numeral size))))
