;; The examples of Byrd's dissertation, section 9.1, and how noms meet the other domains.

(test "a nom equals itself" (run* (q) (fresh-nom (a) (== a a))) '(_.0))
(test "and no constant" (run* (q) (fresh-nom (a) (== a 5))) '())
(test "and no other nom" (run* (q) (fresh-nom (a b) (== a b))) '())
(test "noms print" (run* (q) (fresh-nom (b) (== b q))) '(a.0))
(test "shadowed noms differ"
  (run* (x y z) (fresh-nom (a) (== x a) (fresh-nom (a b) (== y a) (== z b))))
  '((a.0 a.1 a.2)))
(test "binders print" (run* (q) (fresh-nom (a b) (== (tie a `(foo ,a 3 ,b)) q))) '((tie a.0 (foo a.0 3 a.1))))

(test "hash after" (run* (q) (fresh-nom (a) (== `(3 ,a #t) q) (hash a q))) '())
(test "hash before" (run* (q) (fresh-nom (a) (hash a q) (== `(3 ,a #t) q))) '())
(test "free under a binder" (run* (q) (fresh-nom (a b) (hash a (tie b a)))) '())
(test "bound under a binder" (run* (q) (fresh-nom (a) (hash a (tie a a)))) '(_.0))
(test "hash is pushed down"
  (run* (x n) (fresh (y z) (fresh-nom (a) (hash a x) (== (list y z) x) (== n a))))
  '((((_.0 _.1) a.0) (hash (a.0 _.0) (a.0 _.1)))))
(test "hash gets its nom later"
  (run* (q) (fresh (n) (fresh-nom (a b) (hash n (list a)) (conde [(== n a) (== q 1)] [(== n b) (== q 2)] [(== n 5)]))))
  '(2))

(test "alpha-equivalence" (run* (q) (fresh-nom (a b) (== (tie a a) (tie b b)))) '(_.0))
(test "a swap that applies at once" (run* (q) (fresh-nom (a b) (== (tie a q) (tie b b)))) '(a.0))
(test "a delayed swap"
  (run* (x y) (fresh-nom (a b) (== (tie a (tie a x)) (tie a (tie b y)))))
  '(((_.0 (susp ((a.0 a.1)) _.0)) (hash (a.1 _.0)))))
(test "the quiz"
  (run* (n m x y)
    (fresh-nom (a b)
      (== n a) (== m b)
      (conde
        [(== (tie a (tie b `(,x ,b))) (tie b (tie a `(,a ,x))))]
        [(== (tie a (tie b `(,y ,b))) (tie b (tie a `(,a ,x))))]
        [(== (tie a (tie b `(,b ,y))) (tie b (tie a `(,a ,x))))]
        [(== (tie a (tie b `(,b ,y))) (tie a (tie a `(,a ,x))))])))
  '((a.0 a.1 a.0 a.1)
    (a.0 a.1 _.0 (susp ((a.0 a.1)) _.0))
    ((a.0 a.1 _.0 (susp ((a.0 a.1)) _.0)) (hash (a.1 _.0)))))
(define (curried outer inner used) `(lam ,(tie outer `(lam ,(tie inner `(var ,used))))))
(test "equivalent terms" (run* (q) (fresh-nom (a b c d) (== (curried a b a) (curried c d c)))) '(_.0))
(test "different terms" (run* (q) (fresh-nom (a b c d) (== (curried a b a) (curried c d d)))) '())

(defmatche (identityo e) [((lam (tie ,@a (var ,@a))))])
(test "noms in patterns"
  (run* (q) (fresh-nom (x y) (conde [(identityo `(lam ,(tie x `(var ,x)))) (== q 1)] [(identityo `(lam ,(tie x `(var ,y))))])))
  '(1))

(test "=/= is up to alpha-equivalence" (run* (q) (fresh-nom (a b) (=/= (tie a a) (tie b b)))) '())
(test "and knows what freshness implies"
  (run* (q) (fresh-nom (a b) (fresh (x) (=/= (tie a x) (tie b x)) (hash a x) (hash b x))))
  '())
(test "a hidden variable can make binders differ" (run* (q) (fresh-nom (a b) (fresh (x) (=/= (tie a x) (tie b x))))) '(_.0))
(test "types pass through a swap"
  (run* (x y) (fresh-nom (a b) (== (tie a x) (tie b y)) (symbolo y)))
  '(((_.0 _.0) (sym _.0))))
(test "and clash through one"
  (run* (q) (fresh-nom (a b) (fresh (x y) (== (tie a x) (tie b y)) (symbolo x) (numbero y))))
  '())
(test "noto sees through a binder"
  (run* (q) (fresh-nom (a) (noto (fresh-nom (b) (== (tie a q) (tie b b)))) (conde [(== q a)] [(== q 1)])))
  '(1))
(test "absento looks under a binder" (run* (q) (fresh-nom (a) (absento 'x (tie a `(,a ,q))) (== q 'x))) '())
