;; All ways to place 8 queens, in the cKanren paper's model: a helper variable for each diagonal.
;; study: peers
;; designs: default

(define (safeo queen others distance n)
  (if (null? others)
      succeed
      (fresh (up down)
        (infd up down (range 0 (* 2 n)))
        (plusfd queen distance up) (=/=fd up (car others))
        (plusfd (car others) distance down) (=/=fd down queen)
        (safeo queen (cdr others) (+ distance 1) n))))

(define (queenso board n)
  (let place ([left n] [placed '()])
    (if (= left 0)
        (conj (distinctfd placed) (== board placed))
        (fresh (queen)
          (infd queen (range 1 n))
          (safeo queen placed 1 n)
          (place (- left 1) (cons queen placed))))))

(length (run* (board) (queenso board 8)))
