"""The paper's symbols. A claim is about every value of each one that it mentions.

The paper only ever feeds a mechanism bids of the form alpha * v, so the allocation and the payments
are functions of the multipliers here. Every mechanism of the paper gives such functions.
"""

from pacecheck.logic.kernel.sorts import INT, REAL, abstract_sort, function, index_sort
from pacecheck.logic.kernel.terms import variable

Buyer = index_sort("Buyer")
Good = index_sort("Good")
Outcome = abstract_sort("Outcome")
Vector = function(Buyer, REAL)
PaymentRule = function(Vector, Vector)

# The market and the mechanism.
B = variable("B", Vector)
v = variable("v", function(Buyer, Outcome, REAL), "v_{#1}(#2)")
V_bar = variable("V_bar", REAL)
allocate = variable("allocate", function(Vector, Outcome), r"x(#1 v)")
pay = variable("pay", PaymentRule, "p_{#2}(#1 v)")
kappa = variable("kappa", Vector)
mu = variable("mu", Vector)

# Parameters of the smoothing and the dynamics.
delta = variable("delta", REAL)
gamma = variable("gamma", REAL)
eta = variable("eta", REAL)
alpha0 = variable("alpha0", Vector)

# Arbitrary things, and the starred ones that hypotheses pin down.
buyer = variable("i", Buyer)
t = variable("t", INT)
alpha = variable("alpha", Vector)
beta = variable("beta", Vector)
alpha_star = variable("alpha_star", Vector)
x_star = variable("x_star", Outcome)
y = variable("y", Outcome)
