;; All orders of a list.
;; study: search
;; designs: default dfs iddfs micro ferns
;; sizes: 3 5 7

(define size 3)

(length (run* (order) (permuteo (iota size) order)))
