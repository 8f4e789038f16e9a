(define-syntax-rule (tabled params goal ...) (lambda params (fresh () goal ...)))
