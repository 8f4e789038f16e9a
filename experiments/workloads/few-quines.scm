;; The first quines, from the standard small interpreter.
;; study: constraints
;; designs: neq violation violation-all goals-eager goals-lazy

(run 5 (q) (eval-expo q '() q))
