;; Runs a type checker backwards, for terms of a given type.
;; study: constraints
;; designs: neq violation violation-all goals-eager goals-lazy

(defrel (lookupo name env type)
  (fresh (key known rest)
    (== env `((,key . ,known) . ,rest))
    (conde [(== key name) (== known type)] [(=/= key name) (lookupo name rest type)])))

(defrel (checko env expr type)
  (conde
    [(symbolo expr) (lookupo expr env type)]
    [(fresh (name body from to)
       (== expr `(lambda (,name) ,body)) (== type `(-> ,from ,to))
       (symbolo name)
       (checko `((,name . ,from) . ,env) body to))]
    [(fresh (f x from)
       (== expr `(,f ,x))
       (checko env f `(-> ,from ,type))
       (checko env x from))]))

(run 100 (expr) (checko '() expr '(-> (-> a b) (-> a b))))
