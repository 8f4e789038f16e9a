;; The examples of Byrd's dissertation, chapters 12 and 13, and what its tabling leaves open.

(define fiveo (tabled (z) (== z 5)))
(test "12.3 a tabled relation" (run* (q) (fiveo q)) '(5))

(define (closure-of arcs)
  (define arco (facts arcs))
  (define patho (tabled (x y) (conde [(arco x y)] [(fresh (z) (arco x z) (patho z y))])))
  patho)
(test-set "12.4 without a cycle" (run* (q) ((closure-of '((a b) (c b) (b d))) 'a q)) '(b d))
(define cyclico (closure-of '((a b) (b a) (b d))))
(test-set "12.4 with a cycle" (run* (q) (cyclico 'a q)) '(b a d))

(define fo (tabled (x) (conde [(== 0 x)] [(go x)])))
(define go (tabled (x) (conde [(== 1 x)] [(fo x)])))
(test-set "12.4 mutual recursion" (run* (q) (fo q)) '(0 1))
(define ho (tabled (x) (conde [(== 0 x)] [(plain-io x)])))
(defrel (plain-io x) (conde [(== 1 x)] [(ho x)]))
(test-set "12.4 with one of the two tabled" (run* (q) (ho q)) '(0 1))

(test-set "13.1 a captured variable"
  (run* (x y) (let ([f (tabled (z) (conde [(== x z)] [(== x 1) (== z 2)]))]) (f y)))
  '((_.0 _.0) (1 2)))

(define anythingo (tabled (x) (fresh (h) (conde [(== x (list h h))] [(fresh (k) (== x (list k k)))]))))
(test "variants are stored once, and come with new variables" (run* (x y) (anythingo x) (anythingo y)) '(((_.0 _.0) (_.1 _.1))))
(define nomo (tabled (given x) (conde [(== x given)] [(fresh-nom (a) (== x a))])))
(test-set "and with new noms"
  (run* (n x y) (fresh-nom (a) (== n a) (nomo a x) (nomo a y)))
  '((a.0 a.0 a.0) (a.0 a.0 a.1) (a.0 a.1 a.0) (a.0 a.1 a.2)))
(define fresho (tabled (n x) (hash n x)))
(test "freshness is stored" (run* (x) (fresh-nom (a b) (fresho b 1) (fresho a x) (conde [(== x a)] [(== x 1)]))) '(1))
(define belowo (tabled (x y) (<fd x y)))
(test "a caller can give the domains" (run* (x y) (belowo x y) (infd x y '(1 2))) '((1 2)))
(define flago (tabled (x) (fresh (b) (booleano b) (=/= x b))))
(test "hidden variables are stored" (run* (x) (flago x) (== x #t)) '(#t))

(define nato (tabled (n) (conde [(fresh (p) (nato p) (== n `(s ,p)))] [(== n 'z)])))
(test "an endless table is fair" (run 1 (q) (conde [(nato q) fail] [(fiveo q)])) '(5))
(test "and is left when it is no longer needed" (run* (q) (onceo (nato q)) (cyclico 'a 'd)) '(z))
(test-set "conda waits for a complete table"
  (run* (q) (conde [(== q 'a)] [(== q 'c)] [(== q 'd)]) (conda [(cyclico 'a q) fail] [succeed]))
  '(c))
(define moveo (facts '((1 2) (2 3) (3 4))))
(define wino (tabled (x) (fresh (y) (moveo x y) (conda [(wino y) fail] [succeed]))))
(test-set "even inside another table" (run* (q) (wino q)) '(1 3))

(define endlesso (tabled (x) (conde [(== x 1)] [nevero])))
(define satisfiedo (tabled (y) (endlesso 1) (== y 2)))
(test "a table is complete when it wants no more of an endless one"
  (run* (q) (conda [(fresh (y) (satisfiedo y) (== y 3)) (== q 'found)] [(== q 'none)]))
  '(none))
