;; Three different programs, each of which evaluates to the next.
;; study: speed
;; designs: neq default
;; portable: yes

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

(run 4 (p q r)
  (=/= p q) (=/= q r) (=/= r p)
  (evalo p '() q) (evalo q '() r) (evalo r '() p))
