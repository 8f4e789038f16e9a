;; The forms that are plainly macros.

(define-syntax define-syntax-rule
  (syntax-rules ()
    [(_ (name . pattern) template)
     (define-syntax name (syntax-rules () [(_ . pattern) template]))]))

(define-syntax do
  (syntax-rules ()
    [(_ ([name first . step] ...) (test result ...) body ...)
     (let loop ([name first] ...)
       (if test
           (begin result ...)
           (begin body ... (loop (begin name . step) ...))))]))

(define-syntax assert
  (syntax-rules ()
    [(_ test) (or test (error 'assert "failed" 'test))]))
