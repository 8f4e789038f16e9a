;; Numbers as lists of bits.
(define numeral build-num)
(define (value bits) (fold-right (lambda (bit higher) (+ bit (* 2 higher))) 0 bits))
(define digits (map numeral (iota 10)))
(define (digito x) (membero x digits))
(define sumo pluso)
(define producto *o)
(define differo =/=)
