;; All orders of a list.
;; study: search
;; designs: default dfs iddfs ferns
;; sizes: 4 6 8

(define size 4)

(length (run* (order) (permuteo (iota size) order)))
