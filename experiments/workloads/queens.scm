;; All ways to place 10 queens, with three disequalities for each pair.
;; study: peers
;; designs: default

(define (safeo queen others distance n)
  (if (null? others)
      succeed
      (let ([pair (list queen (car others))])
        (conj (=/=fd queen (car others))
              (linearfd '(1 -1) pair '=/= distance)
              (linearfd '(-1 1) pair '=/= distance)
              (safeo queen (cdr others) (+ distance 1) n)))))

(define (queenso board n)
  (let place ([left n] [placed '()])
    (if (= left 0)
        (== board placed)
        (fresh (queen)
          (infd queen (range 1 n))
          (safeo queen placed 1 n)
          (place (- left 1) (cons queen placed))))))

(length (run* (board) (queenso board 10)))
