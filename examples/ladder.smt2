; A ladder leans on a wall and touches the corner of a unit box at the wall's foot.
; One of length 3 can, and one of length 2 cannot.
; budan check --certified: sat
(set-option :produce-unsat-cores true)
(set-logic QF_NRA)
(declare-const foot Real)
(declare-const top Real)
(define-fun has-length ((length Real)) Bool
  (= (+ (* foot foot) (* top top)) (* length length)))
(assert (! (and (> foot 1) (> top 1)) :named outside))
(assert (! (= (* foot top) (+ foot top)) :named touches))

(push 1)
(assert (has-length 3))
(check-sat)
(get-value (foot top))
(pop 1)

(assert (! (has-length 2) :named short))
(check-sat)
(get-unsat-core)
