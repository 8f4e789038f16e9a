;; A hundred quines, from an interpreter whose absento a design may define.
;; study: constraints
;; designs: neq goals-eager goals-lazy goals-written

(defrel (lookupo name env value)
  (fresh (key bound rest)
    (== `((,key . ,bound) . ,rest) env)
    (conde
      [(== key name) (== bound value)]
      [(=/= key name) (lookupo name rest value)])))

(defrel (unboundo name env)
  (conde
    [(fresh (key bound rest)
       (== `((,key . ,bound) . ,rest) env)
       (=/= key name)
       (unboundo name rest))]
    [(== '() env)]))

(defrel (eval-listo exprs env results)
  (conde
    [(== '() exprs) (== '() results)]
    [(fresh (expr more result others)
       (== `(,expr . ,more) exprs)
       (== `(,result . ,others) results)
       (evalo expr env result)
       (eval-listo more env others))]))

(defrel (evalo expr env value)
  (conde
    [(fresh (datum)
       (== `(quote ,datum) expr)
       (unboundo 'quote env)
       (absento 'closure datum)
       (== datum value))]
    [(fresh (args)
       (== `(list . ,args) expr)
       (unboundo 'list env)
       (absento 'closure args)
       (eval-listo args env value))]
    [(symbolo expr) (lookupo expr env value)]
    [(fresh (operator operand param body captured argument)
       (== `(,operator ,operand) expr)
       (evalo operator env `(closure ,param ,body ,captured))
       (evalo operand env argument)
       (evalo body `((,param . ,argument) . ,captured) value))]
    [(fresh (param body)
       (== `(lambda (,param) ,body) expr)
       (symbolo param)
       (unboundo 'lambda env)
       (== `(closure ,param ,body ,env) value))]))

;; A design prints its own constraints, so only the programs are compared.
(map car (run 100 (q) (evalo q '() q)))
