;; The examples of Donahue, "Goals as Constraints", by section. Names that end in * are defined
;; here as the paper defines them.

(define (booleano* v) (constraint (conde [(== v #t)] [(== v #f)])))
(test "2.1.1 suspends" (run* (q) (booleano* q)) '((_.0 (booleano* _.0))))
(test "2.1.1 checks" (run* (q) (booleano* q) (conde [(== q #t)] [(== q 5)])) '(#t))
(test "2.1.1 follows an alias" (run* (x y) (booleano* x) (== x y) (== y 5)) '())
(test "2.1.1 collapses at once"
  (run* (q) (fresh (b) (booleano* b) (=/= b #t) (project (b) (== q (list (var? b) b)))))
  '((#f #f)))

(define (listo* l) (constraint (conde [(== l '())] [(fresh (h t) (== l (cons h t)) (listo* t))])))
(test "2.1.2 walks to the end" (run* (q) (listo* `(1 2 . ,q))) '((_.0 (listo* _.0))))
(test "2.1.2 wakes" (run* (q) (listo* q) (conde [(== q '(1 2))] [(== q '(1 . 2))])) '((1 2)))
(defrel (generate-listo l) (conde [(== l '())] [(fresh (h t) (== l (cons h t)) (generate-listo t))]))
(test "2.1.2 a generator as a constraint"
  (run* (q) (constraint (generate-listo (cons 1 q))))
  '((_.0 (generate-listo _.0))))

(test "2.1.3 in the tail" (run* (x) (presento 1 `(,x 1))) '(_.0))
(test "2.1.3 nowhere" (run* (q) (presento 1 '(2 (3)))) '())
(test "2.1.3 one place left" (run* (x) (presento 1 `(2 ,x)) (not-pairo x)) '(1))
(test "2.1.3 pending" (run* (x) (presento 1 `(2 ,x))) '((_.0 (presento (1 _.0)))))

(test "2.2.1 types" (run* (q) (typeo q symbol?) (conde [(== q 'a)] [(== q 1)])) '(a))
(test "2.2.1 types clash" (run* (q) (typeo q symbol?) (typeo q number?)) '())
(test "2.2.1 types print" (run* (x y) (typeo x 'number) (pairo y)) '(((_.0 _.1) (num _.0) (pairo _.1))))
(define (parityo n parity)
  (pconstraint 'parityo (list n parity)
    (lambda (args peers)
      (cond [(not (var? (car args))) (and (number? (car args)) (= (remainder (car args) 2) parity))]
            [(pair? peers) (equal? (cdr (car peers)) args)]
            [else 'wait]))))
(test "2.2 a primitive" (run* (q) (noto (parityo q 0)) (conde [(== q 2)] [(== q 3)])) '(3))
(test "2.2 primitives interact" (run* (q) (parityo q 0) (parityo q 1)) '())
(test "2.2 a primitive prints" (run* (q) (parityo q 1) (parityo q 1)) '((_.0 (parityo (_.0 1)))))

(test "2.3.1 disequality" (run* (q) (noto (== q 1))) '((_.0 (=/= ((_.0 1))))))
(test "2.3.2 negated types" (run* (q) (noto (symbolo q)) (conde [(== q 'a)] [(== q 1)] [(symbolo q)])) '(1))
(test "2.3.3 not-booleano" (run* (q) (noto (booleano q))) '((_.0 (=/= ((_.0 #f)) ((_.0 #t))))))
(test "2.3.3 not-listo" (run* (q) (noto (listo q)) (conde [(== q '(1 2))] [(== q '(1 . 2))])) '((1 . 2)))

(define (absento* absent term)
  (constraint
    (=/= term absent)
    (conde [(noto (typeo term pair?))] [(matcho ([term (h . t)]) (absento* absent h) (absento* absent t))])))
(test "2.3.4 absento" (run* (q) (absento* 1 `(2 (,q))) (conde [(== q '(1))] [(== q '(3))])) '((3)))
(test "2.3.4 as a negation" (run* (q) (noto (presento 1 `(2 (,q)))) (conde [(== q '(1))] [(== q '(3))])) '((3)))

(test "3.5 matcho as a goal" (run* (q) (matcho ([q (x _ x 'a . ())]) (== x 1))) '((1 _.0 1 a)))
(test "3.5 a negated pattern waits"
  (run* (q) (noto (matcho ([q (h . t)]) (== h t))))
  '((_.0 (noto (fresh (_.1) (== _.0 (_.1 . _.1)))))))
