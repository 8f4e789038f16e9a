;; All ways to cut a list in three, each checked by joining the parts again.
;; study: speed
;; designs: neq default
;; portable: yes

(defrel (joino front back whole)
  (conde
    [(== '() front) (== back whole)]
    [(fresh (x xs rest)
       (== `(,x . ,xs) front)
       (== `(,x . ,rest) whole)
       (joino xs back rest))]))

(define (count-down n) (if (= n 0) '() (cons n (count-down (- n 1)))))

(define items (count-down 100))

(length
  (run* (middle)
    (fresh (front rest back start)
      (joino front rest items)
      (joino middle back rest)
      (joino front middle start)
      (joino start back items))))
