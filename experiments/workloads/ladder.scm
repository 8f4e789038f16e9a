;; The nodes below the top of a ladder, which has exponentially many paths.
;; study: tabling
;; designs: default untabled
;; sizes: 8 14 20

(define size 8)

(define edgeo
  (facts (append-map (lambda (node) `((,node ,(+ node 1)) (,node ,(+ node 2)))) (iota size))))
(define patho
  (tabled (from to)
    (conde [(edgeo from to)] [(fresh (via) (edgeo from via) (patho via to))])))

(let ([reached (run* (to) (patho 0 to))])
  (filter (lambda (node) (memv node reached)) (iota (+ size 2))))
