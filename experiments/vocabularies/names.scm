;; Bound variables as plain data.
(defrel (nameo name hint) (== name hint))
(defrel (bindero binder name body) (== binder (list name body)))
(defrel (aparto name other) (=/= name other))
(define bind list)
