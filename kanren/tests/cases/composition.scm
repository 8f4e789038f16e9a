;; Where the default domains meet.

(define-syntax-rule (none name (q) goal ...) (test name (run* (q) goal ...) '()))
(defrel (nevero) (conde [(nevero)]))

;; Types agree at once: the endless goal after them is never reached.
(define-syntax-rule (at-once name (x) goal ...) (none name (q) (fresh (x) goal ... (nevero))))
(at-once "a number that is a pair" (x) (numbero x) (pairo x))
(at-once "a symbol as a nom" (x) (symbolo x) (hash x 1))
(at-once "a symbol with a domain" (x) (infd x (range 0 1000000000)) (symbolo x))
(at-once "a domain for no number" (x) (noto (numbero x)) (infd x (range 0 1000000000)))
(at-once "a type and its negation" (x) (noto (typeo x 'string)) (stringo x))
(at-once "a Boolean list" (x) (booleano x) (listo x))
(at-once "through an alias" (x) (fresh (y) (pairo x) (stringo y) (== x y)))

(none "a number that holds a symbol" (q) (numbero q) (noto (absento 'a q)))
(none "a proper list without the empty list" (q) (listo q) (absento '() q))
(none "present and absent" (q) (presento 'a q) (absento 'a q))
(none "absent from what it is in" (q) (fresh (y) (presento y q) (presento 1 y) (absento 1 q)))
(none "inside each other, and apart" (q) (fresh (y) (presento y q) (presento q y) (=/= q y)))
(none "a list and none" (q) (listo q) (noto (listo q)))
(none "fresh and free" (q) (fresh (a) (hash a q) (noto (hash a q))))
(none "fresh and present" (q) (fresh-nom (a) (hash a q) (presento (list a) q)))
(none "a relation and its negation" (q) (constraint (membero 1 q)) (noto (membero 1 q)))

(none "there is no digit" (q) (noto (fresh (h) (infd h '(0 1)))))
(none "everything differs from some symbol" (q) (noto (fresh (h) (symbolo h) (=/= h q))))
(defrel (eveno n) (fresh (h) (infd h (range 0 10)) (plusfd h h n)))
(test-set "odd numbers" (run* (n) (infd n (range 0 3)) (noto (eveno n))) '(1 3))
(test-set "a local without a domain"
  (run* (n) (infd n (range 0 3)) (noto (fresh (h) (plusfd h h n))))
  '(1 3))
(test-set "alternating quantifiers"
  (run* (n) (infd n (range 0 5))
    (noto (fresh (h) (infd h (range 0 3)) (noto (fresh (k) (infd k (range 0 5)) (<fd h k) (<=fd k n))))))
  '(4 5))

(define (three-bits) (fresh (x y z) (infd x y z '(0 1)) (=/= x y) (=/= y z) (=/= x z)))
(test "conda needs a solution" (run* (q) (conda [(three-bits) (== q 1)] [(== q 2)])) '(2))
(test "onceo needs a solution" (run* (q) (onceo (conde [(three-bits) (== q 1)] [(fresh () (== q 2))]))) '(2))
(define (flags n) (if (= n 0) succeed (fresh (b) (booleano b) (flags (- n 1)))))
(none "unconnected choices before" (q) (flags 300) (three-bits))
(none "unconnected choices after" (q)
  (fresh (x y z) (booleano x) (booleano y) (booleano z) (all-diffo (list x y z))) (flags 300))

;; The inner goal gives (0 3) (1 4) (2 5) (3 6).
(test "minimax"
  (run* (x c) (fresh (y) (minimizefd c (infd x y (range 0 3)) (infd c (range 0 9))
                           (labelfd (list x)) (maximizefd c (plusfd x y c)))))
  '((0 3)))
(test "onceo inside an optimisation"
  (run* (x c) (maximizefd c (infd x (range 0 2)) (infd c (range 0 9))
                (labelfd (list x)) (onceo (conj (<=fd x c) (labelfd (list c))))))
  '((2 2)))
(test "a later domain that the optimum suits"
  (run* (c d) (minimizefd c (infd c (range 2 9)) (plusfd c 1 d)) (infd d (range 0 9)))
  '((2 3)))

(define (multiple k x)
  (pconstraint 'multiple (list x)
    (lambda (args peers) (if (number? (car args)) (= 0 (modulo (car args) k)) 'wait))))
(define two-or-three (tabled (x) (conde [(multiple 2 x)] [(multiple 3 x)] [(multiple 2 x)])))
(test-set "two checks with one name" (run* (q) (two-or-three q) (membero q '(2 3 5))) '(2 3))

(test "a quoted tail in matcho" (run* (q) (matcho ([q (n . 'end)]) (== n 1))) '((1 . end)))
(test "project keeps a variable's identity"
  (run* (q) (fresh (x l) (== l (list x)) (project (l) (== q (if (memq x l) 'found 'missing)))))
  '(found))

;; A bound nom is not inside its binder, and neither is a term that holds it.
(define (verdicts make-needle make-term)
  (run* (q) (fresh-nom (a b)
    (conde [(presento (make-needle a b) (make-term a b)) (== q 'present)]
           [(absento (make-needle a b) (make-term a b)) (== q 'absent)]))))
(test "in the body" (verdicts (lambda (a b) 1) (lambda (a b) (tie a (list a 1)))) '(present))
(test "a free nom" (verdicts (lambda (a b) b) (lambda (a b) (tie a b))) '(present))
(test "a bound nom" (verdicts (lambda (a b) a) (lambda (a b) (tie a a))) '(absent))
(test "an equal binder" (verdicts (lambda (a b) (tie a a)) (lambda (a b) (list (tie b b)))) '(present))

(define identities
  (tabled (x) (fresh-nom (a b) (conde [(== x (tie a (tie b b)))] [(== x (tie a (tie a a)))]))))
(test "equal binders are one answer" (length (run* (q) (identities q))) 1)

;; Forty choices in a row, none of which settles anything.
(defrel (longer-than n l)
  (fresh (h t) (== l (cons h t))
    (conde [(== n '())] [(== h 'never) fail] [(fresh (m) (== n (cons 's m)) (=/= h 0) (longer-than m t))] [(== h 0) (longer-than n t) (=/= h 0)])))
(test "a deep witness"
  (run* (q) (== q 1) (fresh (l) (constraint (longer-than (map (lambda (i) 's) (iota 40)) l))))
  '(1))

(define (if-red c then) (conde [(== c 'red) (then c)]))
(test "a procedure argument unfolds"
  (run* (c) (noto (if-red c (lambda (v) succeed))))
  '((_.0 (=/= ((_.0 red))))))
(test "and has no name to show"
  (run* (c d) (noto (if-red c (lambda (v) (conde [(== d 1)] [(== d v)])))) (== c 'red))
  '(((red _.0) (=/= ((_.0 1)) ((_.0 red))))))

(test "an absento under a binder, beside its negation"
  (run* (q) (fresh-nom (a b c) (fresh (x y)
    (conde [(absento (tie c x) (tie b y)) (noto (absento (tie c x) (tie b y)))]
           [(noto (absento x (tie c y))) (absento x (tie c y))]))))
  '())

(test "two binders are equal and differ, whichever domain is asked first"
  (run* (q) (fresh-nom (a b) (fresh (x y) (=/= (tie a y) (tie b x)) (== (tie a y) (tie b x)))))
  '())

(define-syntax after-choices
  (syntax-rules ()
    [(_ (v ...) last) (fresh (v ...) (conde [(== v 1)] [(== v 2)]) ... last)]))

(test "choices under a negation that share no variable are decided apart"
  (run* (q)
    (noto (after-choices (a b c d e f g h i j k l m n o p r s t u v w x y z) (numbero q)))
    (membero q '(1 a)))
  '(a))
