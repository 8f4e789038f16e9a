;; Numbers from 0 to the workload's `limit`, as finite domains.
(define (numeral n) n)
(define (value n) n)
(define (digito x) (infd x (range 0 9)))
(define (sumo a b c) (conj (infd a b c (range 0 limit)) (plusfd a b c)))
(define (producto a b c) (conj (infd a b c (range 0 limit)) (timesfd a b c)))
(define differo =/=fd)
