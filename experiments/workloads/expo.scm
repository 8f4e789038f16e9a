;; Finds a base and an exponent for a power.
;; study: speed
;; designs: neq default
;; portable: yes

;; Numerals are lists of bits, lowest first.
(define (numeral n)
  (if (= n 0) '() (cons (modulo n 2) (numeral (quotient n 2)))))

(defrel (positiveo n) (fresh (bit rest) (== `(,bit . ,rest) n)))
(defrel (pluralo n) (fresh (low next rest) (== `(,low ,next . ,rest) n)))

(defrel (halveo n half bit)
  (conde
    [(== 0 bit) (== '() n) (== '() half)]
    [(== 0 bit) (== `(0 . ,half) n) (positiveo half)]
    [(== 1 bit) (== `(1 . ,half) n)]))

(defrel (as-longo n m)
  (conde
    [(== '() n) (== '() m)]
    [(== '(1) n) (== '(1) m)]
    [(fresh (a x b y)
       (== `(,a . ,x) n) (== `(,b . ,y) m)
       (positiveo x) (positiveo y) (as-longo x y))]))

(defrel (dropo count items rest)
  (conde
    [(== '() count) (== items rest)]
    [(fresh (a fewer b later)
       (== `(,a . ,fewer) count) (== `(,b . ,later) items)
       (dropo fewer later rest))]))

(defrel (bitso carry a b low high)
  (conde
    [(== 0 carry) (== 0 a) (== b low) (== 0 high) (conde [(== 0 b)] [(== 1 b)])]
    [(== 1 carry) (== 1 a) (== b low) (== 1 high) (conde [(== 0 b)] [(== 1 b)])]
    [(== 0 carry) (== 1 a) (== 0 b) (== 1 low) (== 0 high)]
    [(== 0 carry) (== 1 a) (== 1 b) (== 0 low) (== 1 high)]
    [(== 1 carry) (== 0 a) (== 0 b) (== 1 low) (== 0 high)]
    [(== 1 carry) (== 0 a) (== 1 b) (== 0 low) (== 1 high)]))

(defrel (addo carry n m sum)
  (conde
    [(== 0 carry) (== '() m) (== n sum)]
    [(== 0 carry) (== '() n) (== m sum) (positiveo m)]
    [(== 1 carry) (== '() m) (addo 0 n '(1) sum)]
    [(== 1 carry) (== '() n) (positiveo m) (addo 0 '(1) m sum)]
    [(== '(1) n) (== '(1) m) (== `(,carry 1) sum)]
    [(== '(1) n) (columno carry n m sum)]
    [(== '(1) m) (pluralo n) (columno carry m n sum)]
    [(pluralo n) (columno carry n m sum)]))

(defrel (columno carry n m sum)
  (fresh (a x b y c z next)
    (== `(,a . ,x) n) (== `(,b . ,y) m) (== `(,c . ,z) sum)
    (positiveo y) (positiveo z)
    (bitso carry a b c next)
    (addo next x y z)))

;; n * m + carried = total
(defrel (accumulateo n m carried total)
  (conde
    [(== '(1) n) (addo 0 carried m total)]
    [(fresh (bit high low rest half)
       (== `(,bit . ,high) n) (== `(,low . ,rest) total)
       (positiveo high)
       (conde
         [(== 0 bit) (halveo carried half low)]
         [(== 1 bit) (addo 0 carried m `(,low . ,half))])
       (accumulateo high m half rest))]))

;; n * m = product, where both factors are above 1
(defrel (timeso n m product)
  (fresh (low high rest extra top)
    (pluralo n) (pluralo m)
    (== `(,low . ,high) n)
    (dropo high product rest)
    (conde [(== top rest)] [(== `(,extra . ,top) rest)])
    (as-longo m top)
    (accumulateo n m '() product)))

(defrel (powero base exponent n)
  (conde
    [(== '(1) exponent) (== base n)]
    [(fresh (less smaller)
       (pluralo exponent)
       (addo 0 less '(1) exponent)
       (powero base less smaller)
       (timeso base smaller n))]))

(run 1 (base exponent) (pluralo exponent) (powero base exponent (numeral 1594323)))
