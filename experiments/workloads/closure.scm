;; The left-recursive closure of a cycle. The size is the number of answers.
;; study: scaling
;; designs: default
;; sizes: 10000 100000 1000000

(define size 10000)
(define nodes (let root ([n 1]) (if (< (* n (+ n 1)) size) (root (+ n 1)) n)))

(define edgeo (facts (map (lambda (node) (list node (modulo (+ node 1) nodes))) (iota nodes))))
(define patho
  (tabled (from to)
    (conde [(fresh (via) (patho from via) (edgeo via to))] [(edgeo from to)])))

(length (run* (from to) (patho from to)))
