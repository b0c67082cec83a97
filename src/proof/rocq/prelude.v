(* Written by Budan. The statement is the Theorem at the end. *)
Require Import Reals Rlogic Lra Classical.
Local Open Scope R_scope.

(* If P then a, else b. *)
Definition ite (P : Prop) (a b : R) : R := if Rlogic.sig_not_dec P then a else b.

(* The real root of index n, where there is one. See root_spec and odd_root_spec. *)
Definition root (n : nat) (x : R) : R :=
  if Rlt_dec 0 x then Rpower x (/ INR n) else if Rlt_dec x 0 then - Rpower (- x) (/ INR n) else 0.

Module Rules.

(* A relation to zero is a set of signs. *)
Inductive relation := Never | Lt | Eq | Le | Gt | Ne | Ge | Any.
Inductive sign := Minus | Zero | Plus.

Definition holds r x :=
  match r with
  | Never => False | Lt => x < 0 | Eq => x = 0 | Le => ~ x > 0
  | Gt => x > 0 | Ne => ~ x = 0 | Ge => ~ x < 0 | Any => True
  end.
Definition has r s :=
  match s, r with
  | Minus, (Lt | Le | Ne | Any) | Zero, (Eq | Le | Ge | Any) | Plus, (Gt | Ne | Ge | Any) => true
  | _, _ => false
  end.
Definition such (f : sign -> bool) :=
  if f Minus
  then if f Zero then if f Plus then Any else Le else if f Plus then Ne else Lt
  else if f Zero then if f Plus then Ge else Eq else if f Plus then Gt else Never.
Definition only s := match s with Minus => Lt | Zero => Eq | Plus => Gt end.
Definition some (f : sign -> bool) := (f Minus || f Zero || f Plus)%bool.

Lemma sign_of x : exists s, forall r, holds r x <-> has r s = true.
Proof.
  destruct (Rtotal_order x 0) as [H | [H | H]]; [exists Minus | exists Zero | exists Plus];
    intros []; simpl; split; intro; try reflexivity; try discriminate; lra.
Qed.
Lemma has_such f s : has (such f) s = f s.
Proof. unfold such; destruct s, (f Minus), (f Zero), (f Plus); reflexivity. Qed.
Lemma has_some f s : f s = true -> some f = true.
Proof. unfold some; destruct s, (f Minus), (f Zero), (f Plus); auto. Qed.
Lemma narrow r q t x : holds r x -> holds q x ->
  some (fun s => has r s && has q s && negb (has t s))%bool = false -> holds t x.
Proof.
  destruct (sign_of x) as [s S]; intros A B N; apply S in A; apply S in B; apply S.
  destruct (has t s) eqn:T; [reflexivity |].
  rewrite <- N; apply (has_some _ s); rewrite A, B, T; reflexivity.
Qed.

(* The signs that a sum, a product and a square can have. *)
Definition lift (f : sign -> sign -> relation) r q :=
  such (fun u => some (fun s => some (fun t => has r s && has q t && has (f s t) u)%bool)).
Definition add s t :=
  match s, t with Zero, u | u, Zero => only u | Minus, Minus => Lt | Plus, Plus => Gt | _, _ => Any end.
Definition mul s t :=
  match s, t with Zero, _ | _, Zero => Eq | Minus, Minus | Plus, Plus => Gt | _, _ => Lt end.
Definition square r :=
  match r with Never | Eq => r | Lt | Gt | Ne => Gt | _ => Ge end.

Lemma lift_holds f r q x y z :
  (forall s t, holds (only s) x -> holds (only t) y -> holds (f s t) z) ->
  holds r x -> holds q y -> holds (lift f r q) z.
Proof.
  destruct (sign_of x) as [s S], (sign_of y) as [t T], (sign_of z) as [u U]; intros F A B.
  apply S in A; apply T in B; apply U; unfold lift; rewrite has_such.
  apply (has_some _ s), (has_some _ t); rewrite A, B; apply U, F.
  - apply S; destruct s; reflexivity.
  - apply T; destruct t; reflexivity.
Qed.
Lemma mul_holds r q x y : holds r x -> holds q y -> holds (lift mul r q) (x * y).
Proof.
  apply lift_holds; intros [] []; simpl; intros A B; subst; try ring.
  - pose proof (Rmult_lt_0_compat (- x) (- y)); lra.
  - pose proof (Rmult_lt_0_compat (- x) y); lra.
  - pose proof (Rmult_lt_0_compat x (- y)); lra.
  - pose proof (Rmult_lt_0_compat x y); lra.
Qed.
Lemma square_holds r x : holds r x -> holds (square r) (x * x).
Proof.
  destruct (Req_dec x 0) as [-> | N].
  - destruct r; simpl; lra.
  - pose proof (Rlt_0_sqr x N) as P; unfold Rsqr in P; destruct r; simpl; lra.
Qed.

(* An expression, with what is known of the signs of its leaves. *)
Inductive signed :=
  | Known r x (_ : holds r x) | Free (x : R) | Num (n : Z)
  | Add (a b : signed) | Mul (a b : signed) | Square (a : signed).
Fixpoint value e :=
  match e with
  | Known _ x _ | Free x => x | Num n => IZR n
  | Add a b => value a + value b | Mul a b => value a * value b | Square a => value a ^ 2
  end.
Fixpoint signs e :=
  match e with
  | Known r _ _ => r | Free _ => Any | Num 0%Z => Eq | Num (Zpos _) => Gt | Num (Zneg _) => Lt
  | Add a b => lift add (signs a) (signs b) | Mul a b => lift mul (signs a) (signs b)
  | Square a => square (signs a)
  end.
Lemma signs_hold e : holds (signs e) (value e).
Proof.
  induction e as [| | [] | a A b B | |]; cbn [signs value]; auto using mul_holds; try exact I.
  - reflexivity.
  - apply IZR_lt; reflexivity.
  - apply IZR_lt; reflexivity.
  - revert A B; apply lift_holds; intros [] []; simpl; lra.
  - simpl; rewrite Rmult_1_r; apply square_holds; assumption.
Qed.
Lemma identity e : has (signs e) Zero = false -> value e = 0 -> False.
Proof.
  intros N E; generalize (signs_hold e); rewrite E.
  destruct (signs e); try discriminate; simpl; lra.
Qed.
Ltac by_signs e := refine (identity e _ _); [lazy; reflexivity | cbv beta iota delta [value]].

(* From a comparison as it is written to the sign of a polynomial. *)
Definition compares r a b :=
  match r with
  | Never => False | Lt => a < b | Eq => a = b | Le => a <= b
  | Gt => a > b | Ne => a <> b | Ge => a >= b | Any => True
  end.
Lemma same_side r m n a b p :
  IZR (Zpos m) * (a - b) = IZR (Zpos n) * p -> compares r a b <-> holds r p.
Proof.
  intro E; assert (S : forall k s x, holds (only s) x -> holds (only s) (IZR (Zpos k) * x)).
  { intros k s x H; generalize (signs_hold (Mul (Num (Zpos k)) (Known _ x H))); destruct s; auto. }
  destruct (Rtotal_order p 0) as [P | [P | P]];
    [pose proof (S n Minus _ P) as A | pose proof (S n Zero _ P) as A | pose proof (S n Plus _ P) as A];
  (destruct (Rtotal_order (a - b) 0) as [D | [D | D]];
    [pose proof (S m Minus _ D) as B | pose proof (S m Zero _ D) as B | pose proof (S m Plus _ D) as B]);
  clear S; cbn [holds only] in A, B; try (exfalso; lra); clear A B E; destruct r; simpl; lra.
Qed.
Definition mirror r := match r with Lt => Gt | Le => Ge | Gt => Lt | Ge => Le | _ => r end.
Lemma other_side r m n a b p :
  IZR (Zpos m) * (a - b) = IZR (Zpos n) * - p -> compares r a b <-> holds (mirror r) p.
Proof. intro E; apply (iff_trans (same_side r _ _ _ _ _ E)); clear E; destruct r; simpl; lra. Qed.

(* Connectives. *)
Lemma both {A B C D : Prop} : (A <-> C) -> (B <-> D) -> A /\ B <-> C /\ D.
Proof. tauto. Qed.
Lemma neither {A B C D : Prop} : (~ A <-> C) -> (~ B <-> D) -> ~ (A \/ B) <-> C /\ D.
Proof. tauto. Qed.
Lemma negate {A B : Prop} : (A <-> B) -> ~ A <-> ~ B.
Proof. tauto. Qed.
Lemma cancel {A B : Prop} : (A <-> ~ B) -> ~ A <-> B.
Proof. tauto. Qed.
Lemma move_not {A B : Prop} : (~ A <-> B) -> A <-> ~ B.
Proof. tauto. Qed.

(* What is not a polynomial. *)
Lemma ite_then (P : Prop) a b : P -> ite P a b = a.
Proof. unfold ite; destruct (Rlogic.sig_not_dec P); tauto. Qed.
Lemma ite_else (P : Prop) a b : ~ P -> ite P a b = b.
Proof. unfold ite; destruct (Rlogic.sig_not_dec P); tauto. Qed.
Lemma ite_spec (P : Prop) a b : (P -> ite P a b = a) /\ (~ P -> ite P a b = b).
Proof. split; [apply ite_then | apply ite_else]. Qed.
Lemma ite_cases {P Q a b c d} z :
  (P <-> Q) -> a = c -> b = d -> (Q -> c = z) -> (~ Q -> d = z) -> ite P a b = z.
Proof. intros E -> ->; unfold ite; destruct (Rlogic.sig_not_dec P); tauto. Qed.
Lemma abs_ite a : Rabs a = ite (a >= 0) a (- a).
Proof. pose proof (ite_spec (a >= 0) a (- a)); unfold Rabs; destruct (Rcase_abs a); lra. Qed.
Lemma min_ite a b : Rmin a b = ite (a <= b) a b.
Proof. pose proof (ite_spec (a <= b) a b); unfold Rmin; destruct (Rle_dec a b); lra. Qed.
Lemma max_ite a b : Rmax a b = ite (a >= b) a b.
Proof. pose proof (ite_spec (a >= b) a b); unfold Rmax; destruct (Rle_dec a b); lra. Qed.
Lemma quotient_spec a b : b = 0 \/ a / b * b = a.
Proof. destruct (Req_dec b 0); [left | right; field]; assumption. Qed.
Lemma quotient_same a b c d : b <> 0 \/ d <> 0 \/ a <> c \/ a / b = c / d.
Proof. destruct (Req_dec b 0), (Req_dec d 0), (Req_dec a c); subst; auto. Qed.
Lemma sqrt_spec a : sqrt a >= 0 /\ (a < 0 -> sqrt a = 0) /\ (~ a < 0 -> sqrt a * sqrt a = a).
Proof.
  split; [apply Rle_ge, sqrt_pos | split; intro; [apply sqrt_neg_0 | apply sqrt_sqrt]; lra].
Qed.
Lemma principal n a : 0 < a -> Rpower a (/ INR (S n)) ^ S n = a.
Proof.
  intro P; rewrite <- Rpower_pow, Rpower_mult, Rinv_l, Rpower_1; auto using not_0_INR; apply exp_pos.
Qed.
Lemma odd_opp k a : (- a) ^ S (2 * k) = - a ^ S (2 * k).
Proof. replace (- a) with (-1 * a) by ring; rewrite Rpow_mult_distr, pow_1_odd; ring. Qed.
Lemma root_spec n a : a < 0 \/ root (S n) a >= 0 /\ root (S n) a ^ S n = a.
Proof.
  unfold root; destruct (Rlt_dec 0 a); [right | destruct (Rlt_dec a 0); [auto | simpl; lra]].
  split; [left; apply exp_pos | apply principal; assumption].
Qed.
Lemma odd_root_spec k a :
  let v := root (S (2 * k)) a in v ^ S (2 * k) = a /\ (a < 0 \/ v >= 0 /\ v ^ S (2 * k) = a).
Proof.
  split; [destruct (root_spec (2 * k) a) as [N | [_ E]]; [| exact E] | apply root_spec].
  unfold root; destruct (Rlt_dec 0 a), (Rlt_dec a 0); try (exfalso; lra).
  rewrite odd_opp, principal; lra.
Qed.
Lemma root_same n a c : a >= 0 \/ a <> c \/ root n a = root n c.
Proof. destruct (Req_dec a c); subst; auto. Qed.

(* Bounds on products and on odd powers. *)
Ltac times A B :=
  first [ pose proof (Rmult_lt_0_compat _ _ A B) | pose proof (Rmult_le_pos _ _ A B)
        | pose proof (Rmult_le_pos _ _ (Rlt_le _ _ A) B) | pose proof (Rmult_le_pos _ _ A (Rlt_le _ _ B)) ].
Lemma odd_lt k x y : 0 < y - x -> 0 < y ^ S (2 * k) - x ^ S (2 * k).
Proof.
  assert (P : forall a b, 0 <= a < b -> 0 <= a ^ S (2 * k) < b ^ S (2 * k)).
  { intros a b H; split; [apply pow_le; lra | simpl; set (n := (k + (k + 0))%nat)].
    apply Rle_lt_trans with (a * b ^ n).
    - apply Rmult_le_compat_l, pow_incr; lra.
    - apply Rmult_lt_compat_r; [apply pow_lt |]; lra. }
  generalize (P x y) (P (- y) (- x)) (P 0 y) (P 0 (- x)); rewrite !odd_opp; clear; lra.
Qed.
Lemma odd_le k x y : 0 <= y - x -> 0 <= y ^ S (2 * k) - x ^ S (2 * k).
Proof. intros [H | H]; [left; apply odd_lt, H | replace y with x; lra]. Qed.
Ltac product := intros [A B] [C D]; try times A C; try times A D; try times B C; try times B D; lra.
Ltac squared u :=
  intros [A B]; try times A A; try times A B; try times B B;
  generalize (Rle_0_sqr u); unfold Rsqr; lra.
Ltac odd_power k :=
  let lift H := try first [generalize (odd_lt k _ _ H) | generalize (odd_le k _ _ H)] in
  intros [A B]; lift A; lift B; cbn [Nat.mul Nat.add]; lra.

End Rules.
