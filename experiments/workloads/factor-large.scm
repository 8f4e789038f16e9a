;; All ways to write a larger number as a product, in binary.
;; study: threads
;; designs: default two-threads dfs

(run* (n m) (*o n m (build-num 55440)))
