;; Infers the type of nested lambdas whose body uses the outermost variable.
;; study: binders
;; designs: nominal names
;; sizes: 10 100 1000

(define size 10)

(defrel (nestedo levels outermost expr)
  (conde
    [(== levels '()) (== expr `(var ,outermost))]
    [(fresh (level deeper name body)
       (== levels (cons level deeper))
       (nameo name level)
       (conde [(== level 0) (== name outermost)] [(=/= level 0)])
       (nestedo deeper outermost body)
       (== expr `(lam ,(bind name body))))]))

(defrel (lookupo name env type)
  (fresh (key known rest)
    (== env `((,key . ,known) . ,rest))
    (conde [(== key name) (== known type)] [(aparto name key) (lookupo name rest type)])))

(defrel (checko env expr type)
  (conde
    [(fresh (name) (== expr `(var ,name)) (lookupo name env type))]
    [(fresh (binder name body from to)
       (== expr `(lam ,binder)) (== type `(-> ,from ,to))
       (bindero binder name body)
       (checko `((,name . ,from) . ,env) body to))]))

(run* (type) (fresh (outermost expr) (nestedo (iota size) outermost expr) (checko '() expr type)))
