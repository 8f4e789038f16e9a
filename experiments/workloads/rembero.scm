;; Removes unknown items from a list of unknown items.
;; study: constraints
;; designs: neq violation violation-all goals-eager goals-lazy

(run* (a b c d e f x y rest)
  (fresh (between)
    (rembero x (list a b c d e f 1 2 3 4) between)
    (rembero y between rest)))
