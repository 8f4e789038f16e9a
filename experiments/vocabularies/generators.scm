;; Plain relations, which enumerate what they are not given.
(defrel (booleano x) (conde [(== x #t)] [(== x #f)]))
(defrel (listo x) (conde [(== x '())] [(fresh (a d) (== x (cons a d)) (listo d))]))
(defrel (presento part whole)
  (conde
    [(== whole part)]
    [(fresh (a d) (== whole (cons a d)) (conde [(presento part a)] [(presento part d)]))]))
