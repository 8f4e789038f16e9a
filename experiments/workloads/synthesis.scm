;; Fills three holes in `append` from examples, in 20 ways, with an interpreter for a larger Scheme run backwards.
;; study: speed
;; designs: neq default
;; portable: yes

(defrel (unboundo name env)
  (conde
    [(fresh (other meaning outer)
       (== `((,other . ,meaning) . ,outer) env)
       (=/= other name)
       (unboundo name outer))]
    [(== '() env)]))

(defrel (lookupo name env value)
  (fresh (other meaning outer)
    (== `((,other . ,meaning) . ,outer) env)
    (conde
      [(== other name)
       (conde
         [(== `(value . ,value) meaning)]
         [(fresh (params body)
            (== `(letrec ,params ,body) meaning)
            (== `(closure ,params ,body ,env) value))])]
      [(=/= other name) (lookupo name outer value)])))

(defrel (paramso params)
  (conde
    [(== '() params)]
    [(fresh (param more)
       (== `(,param . ,more) params)
       (symbolo param)
       (paramso more))]))

(defrel (extendo params args outer inner)
  (conde
    [(== '() params) (== '() args) (== outer inner)]
    [(fresh (param more arg others rest)
       (== `(,param . ,more) params)
       (== `(,arg . ,others) args)
       (== `((,param value . ,arg) . ,rest) inner)
       (extendo more others outer rest))]))

(defrel (sameo left right verdict)
  (conde [(== #t verdict) (== left right)] [(== #f verdict) (=/= left right)]))

(defrel (primitiveo keyword args value)
  (fresh (a d)
    (conde
      [(== 'cons keyword) (== `(,a ,d) args) (== `(,a . ,d) value)]
      [(== 'car keyword) (== `((,value . ,d)) args) (=/= 'closure value)]
      [(== 'cdr keyword) (== `((,a . ,value)) args) (=/= 'closure a)]
      [(== 'null? keyword) (== `(,a) args) (sameo a '() value)]
      [(== 'equal? keyword) (== `(,a ,d) args) (sameo a d value)]
      [(== 'list keyword) (== args value)])))

(defrel (eval-eacho exprs env results)
  (conde
    [(== '() exprs) (== '() results)]
    [(fresh (expr more result others)
       (== `(,expr . ,more) exprs)
       (== `(,result . ,others) results)
       (eval-ino expr env result)
       (eval-eacho more env others))]))

(defrel (eval-ino expr env value)
  (conde
    [(== `(quote ,value) expr) (absento 'closure value) (unboundo 'quote env)]
    [(symbolo expr) (lookupo expr env value)]
    [(numbero expr) (== expr value)]
    [(fresh (keyword operands args)
       (== `(,keyword . ,operands) expr)
       (primitiveo keyword args value)
       (unboundo keyword env)
       (eval-eacho operands env args))]
    [(fresh (operator operands params body captured args inner)
       (== `(,operator . ,operands) expr)
       (eval-ino operator env `(closure ,params ,body ,captured))
       (eval-eacho operands env args)
       (extendo params args captured inner)
       (eval-ino body inner value))]
    [(fresh (test then otherwise verdict)
       (== `(if ,test ,then ,otherwise) expr)
       (unboundo 'if env)
       (eval-ino test env verdict)
       (conde
         [(=/= #f verdict) (eval-ino then env value)]
         [(== #f verdict) (eval-ino otherwise env value)]))]
    [(fresh (params body)
       (== `(lambda ,params ,body) expr)
       (== `(closure ,params ,body ,env) value)
       (unboundo 'lambda env)
       (paramso params))]
    [(fresh (name params body rest)
       (== `(letrec ((,name (lambda ,params ,body))) ,rest) expr)
       (symbolo name)
       (unboundo 'letrec env)
       (paramso params)
       (eval-ino rest `((,name letrec ,params ,body) . ,env) value))]))

(run 20 (base head tail)
  (absento 'a `(,base ,head ,tail))
  (absento 'b `(,base ,head ,tail))
  (absento 'c `(,base ,head ,tail))
  (eval-ino
    `(letrec ((append (lambda (xs ys) (if (null? xs) ,base (cons ,head (append ,tail ys))))))
       (list (append '() '(a)) (append '(b) '(c)) (append '(a b) '(c a))))
    '()
    '((a) (b c) (a b c a))))
