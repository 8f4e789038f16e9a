;; Bound variables as noms.
(defrel (nameo name hint) (fresh-nom (a) (== name a)))
(defrel (bindero binder name body) (fresh-nom (a) (== binder (tie a body)) (== name a)))
(defrel (aparto name other) (hash name other))
(define bind tie)
