(define (absento absent term)
  (constraint
    (=/= term absent)
    (conde
      [(noto (pairo term))]
      [(matcho ([term (head . tail)]) (absento absent head) (absento absent tail))])))
