;; The finite-domain examples of Alvis et al., "cKanren: miniKanren with Constraints", by section.

(test "2.1.1 a constraint before its domain" (run* (q) (=/=fd q 2) (domfd q '(1 2 3))) '(1 3))
(test "2.1.1 domains intersect"
  (run* (x y z) (infd z '(1 3 5 6 7 8)) (== x y) (infd y '(3 4 5)) (infd z '(5 6 9)) (infd x '(1 2 3)))
  '((3 3 5) (3 3 6)))
(test "2.1.1 bounds" (run* (x) (<=fd x 7) (<fd 2 x) (infd x (range 0 10))) '(3 4 5 6 7))

(defrel (three-ino x y z domain) (infd x y z domain) (all-difffd (list x y z)))
(test "2.1.1 hidden variables can fail" (run* (q) (fresh (x y z) (three-ino x y z '(1 2)) (== q 5))) '())
(test "2.1.1 but do not multiply" (run* (q) (fresh (x y z) (three-ino x y z '(1 2 3)) (== q 5))) '(5))
(test "2.1.1 one of three" (run* (x) (fresh (y z) (three-ino x y z '(1 2 3)))) '(1 2 3))
(test-set "2.1.1 two of three"
  (run* (x z) (fresh (y) (three-ino x y z '(1 2 3))))
  '((1 2) (1 3) (2 1) (3 1) (2 3) (3 2)))
(test "2.1.1 constants" (run* (q) (infd q (range 3 6)) (all-difffd `(2 3 ,q))) '(4 5 6))
(test "2.1.1 a sum"
  (run* (x y z) (infd x y z (range 1 5)) (<fd z x) (plusfd y 2 z))
  '((4 1 3) (5 1 3) (5 2 4)))

(define traced '((3 3) (4 3) (3 4) (4 4) (3 5) (4 5)))
(test-set "3.1.2 first order"
  (run* (y z) (fresh (x) (infd x z (range 3 5)) (infd y (range 1 4)) (<fd x 5) (== x y)))
  traced)
(test-set "3.1.2 second order"
  (run* (y z) (fresh (x) (infd x z (range 3 5)) (infd y (range 1 4)) (== x y) (<fd x 5)))
  traced)
(test-set "3.1.2 third order"
  (run* (y z) (fresh (x) (== x y) (<fd x 5) (infd z x (range 3 5)) (infd y (range 1 4))))
  traced)
(test "3.1.2 a list that is bound later"
  (run* (q)
    (fresh (w x y z)
      (infd w z (range 1 5)) (all-difffd q) (== q (list x y z)) (== `(,x 2) `(1 ,y))
      (plusfd x y w) (plusfd w y z)))
  '((1 2 5)))

(defrel (columno top bottom carry-in carry-out digit)
  (fresh (both total)
    (infd both (range 0 18)) (infd total (range 0 19))
    (plusfd top bottom both) (plusfd both carry-in total)
    (conde
      [(<fd 9 total) (== carry-out 1) (plusfd digit 10 total)]
      [(<=fd total 9) (== carry-out 0) (== digit total)])))
(test "4.1 send more money"
  (run* (s e n d m o r y)
    (fresh (ones tens hundreds)
      (all-difffd (list s e n d m o r y))
      (infd s m (range 1 9)) (infd e n d o r y (range 0 9)) (infd ones tens hundreds '(0 1))
      (columno s m hundreds m o) (columno e o tens hundreds n)
      (columno n r ones tens e) (columno d e 0 ones y)))
  '((9 5 6 7 1 0 8 2)))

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
        (conj (all-difffd placed) (== board placed))
        (fresh (queen)
          (infd queen (range 1 n))
          (safeo queen placed 1 n)
          (place (- left 1) (cons queen placed))))))
(define boards (run* (q) (queenso q 8)))
(test "4.2 eight queens" (length boards) 92)

(defrel (absent-fromo x items)
  (conde [(== items '())] [(fresh (a d) (== items (cons a d)) (=/= x a) (absent-fromo x d))]))
(defrel (pairwise-diffo items)
  (conde [(== items '())] [(fresh (a d) (== items (cons a d)) (absent-fromo a d) (pairwise-diffo d))]))
(test "5 apple" (run* (q) (infd q '(2 3 4)) (pairwise-diffo `(apple 3 ,q))) '(2 4))
(test "5 the boards all differ" (run* (q) (pairwise-diffo boards)) '(_.0))

;; Beyond the paper.
(test "an empty range" (run* (q) (infd q (range 3 2))) '())
(test "a range is a list" (list (range 1 3) (car (cdr (range 0 1000000000000))) (length (range 1 1000000000000)))
  '((1 2 3) 1 1000000000000))
(test "a long range is a list in a term" (length (car (car (run* (q) (== q (list (range 1 500))))))) 500)
(defrel (withino x domain) (domfd x domain))
(test "a vast range passes through a relation" (run 2 (q) (withino q (range -5 1000000000000))) '(-5 -4))
(test "labelling options" (run 3 (x y) (infd x (range 0 9)) (infd y '(0 1)) (labelfd '(ff down) (list x y)))
  '((9 1) (8 1) (7 1)))
(test "maximizing"
  (run* (x y gain) (infd x y gain (range 0 20)) (linearfd '(3 2) (list x y) '<= 12) (timesfd x y gain) (maximizefd gain))
  '((2 3 6)))
