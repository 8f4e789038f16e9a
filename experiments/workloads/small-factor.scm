;; All ways to write a number as a product, in binary.
;; study: search
;; designs: default dfs iddfs micro ferns
;; sizes: 12 60 360

(define size 12)

(run* (n m) (*o n m (build-num size)))
