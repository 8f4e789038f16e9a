;; `appendo` on a long list of unbound variables, so that the occurs check has work.
;; study: scaling
;; designs: neq
;; sizes: 10000 100000 1000000

(define size 10000)

(defrel (same-lengtho items others)
  (conde
    [(== items '()) (== others '())]
    [(fresh (a as b bs) (== items (cons a as)) (== others (cons b bs)) (same-lengtho as bs))]))

(run* (last)
  (fresh (open whole)
    (same-lengtho (iota size) open)
    (appendo open '(end) whole)
    (appendo open last whole)))
