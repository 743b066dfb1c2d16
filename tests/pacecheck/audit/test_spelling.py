import pytest

from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.wording import read_wording

SAME = r"""
$a \le b$ == \(a\leq b\) == \[ a ≤ b \] == $$a\leqslant b$$ == \begin{align*}a &\le b\end{align*}
$\frac12 x$ == $\tfrac{1}{2}\,x$ == ${1\over2}\cdot x$ == $0.5x$ == $\dfrac 1 2 {x}$
$a \le \gamma/C$ == $a\le\frac{\gamma}{C}$
$(a+b)/(c-d)$ == $\frac{a+b}{c-d}$
$\alpha_i^*$ == $\alpha^{\ast}_{i}$ == ${\alpha_i}^*$ == $α_i^*$
$\ln(x)$ == $\log x$ == $\operatorname{ln} x$
$\epsilon<1$ or $2\epsilon$ == $\varepsilon<1$ or $2\varepsilon$
$b_i'$ == $b'_i$ == $b_i^\prime$ == $b^{\prime}_{i}$
$\mathrm{LW}(x)$ == $\operatorname{LW}\left(x\right)$ == $\text{LW}\bigl(x\bigr)$ == ${\rm LW}(x)$
$O_\mathrm{LW}$ == $O_{\textrm{LW}}$
$\arg\max_x f$ == $\operatorname*{arg\,max}\limits_{x} f$
$\log(1/a)$ == $\log\frac1a$ == $\log\left(\frac{1}{a}\right)$
$\min(a,b)$ == $\min\{a,b\}$ == $\min\left\lbrace a,b\right\rbrace$
$\|x\|$ == $\lVert x\rVert$
$\tilde{\mathcal M}_d$ == $\widetilde{\mathcal{M}_{d}}$
$a := b \ne 1\,000$ == $a\coloneqq b\not= 1000$
$1,\dots,n$ == $1,\ldots,n$ == $1,...,n$
so $x=1.$ == so~$x=1$. == so \begin{equation}x=1.\label{e}\end{equation}
$a$ and $b$ == $a \text{ and } b$
$a=b+c$ == \begin{align}a&=b\nonumber\\[2pt]&\quad+c\end{align}
a \emph{na\"ive} buyer's co-op == a {\it naïve} \textcolor{red}{buyer’s} co‐op\todo{why?}
by Assumptions~\ref{a} and~\ref{b} == by \ref{a}, \ref{b}
by Eq.~(\ref{e}) == by \ref{e}
\begin{itemize}\item a\end{itemize} == \begin{enumerate}[label=(i)]\item[(i)] a\end{enumerate}
"""
DIFFERENT = r"""
$a \le b$ != $a < b$ != $a \ge b$ != $b \le a$ != $a \not\le b$ != $a \le B$
$x^{23}$ != $x^23$ != $x_{23}$ != $x^{2^3}$ != ${x^2}^3$
$\frac{a}{bc}$ != $\frac{ab}{c}$ != $\frac abc$ != $a/bc$
$a+b/c$ != $\frac{a+b}{c}$
$\log a/b$ != $\log\frac ab$ != $\frac{\log a}{b}$
$a/b/c$ != $a/(b/c)$
$(a/b)^2$ != $a/b^2$ != $a^2/b$
$f(a)/b$ != $f\frac ab$
$f(x)$ != $f\cdot(x)$ != $f[x]$
$\log a\cdot b$ != $\log ab$ != $\log(ab)$ != $\log(a)b$
$2\cdot3$ != $23$ != $2.3$ != $2,3$
$v_{ij}$ != $v_{ji}$ != $v_ij$ != $v_{i\cdot j}$ != $v_{i,j}$
$\alpha^*+1$ != $\alpha^*$ != $\alpha$ != $\alpha^{*+1}$
$\bar{ab}$ != $\bar ab$ != $\tilde ab$ != $ab$
$\sqrt{a}+b$ != $\sqrt{a+b}$ != $\sqrt[3]{a+b}$
$\foo{a}{bc}$ != $\foo{ab}{c}$
$\epsilon<\varepsilon$ != $\epsilon<\epsilon$ != $\varepsilon<\epsilon$
$R$ != $\mathbb R$ != $\mathcal R$ != $\mathbf R$ != $\mathrm R$
$[0,1]$ != $[0,1)$ != $(0,1]$ != $\{0,1\}$
$\begin{pmatrix}a&b\end{pmatrix}$ != $\begin{pmatrix}a\\b\end{pmatrix}$
\begin{align}x\in\\ [0,1]\end{align} != \begin{align}x\in\\ [0,2]\end{align}
$a\text{ if $x>0$}$ != $a\text{ if $x<0$}$ != $a\text{ unless $x>0$}$
a typical set != atypical set != a typical set\footnote{If finite.}
\ref{a} and \ref{b} != \ref{a} or \ref{b} != \ref{b} and \ref{a} != \ref{a}
\item[$x>0$] a != \item[$x<0$] a
\verb|a| != \verb|b|
"""


def meaning(read, text):
    [lemma] = read(rf"\begin{{lemma}}{{}}{text}\end{{lemma}}").statements
    return lemma.wording.fingerprint, tuple(lemma.wording.cites)


@pytest.mark.parametrize("row", SAME.strip().splitlines())
def test_another_spelling_is_the_same(read, row):
    assert len({meaning(read, text) for text in row.split(" == ")}) == 1


@pytest.mark.parametrize("row", DIFFERENT.strip().splitlines())
def test_another_meaning_is_different(read, row):
    texts = row.split(" != ")
    assert len({meaning(read, text) for text in texts}) == len(texts) > 1


def test_a_formula_has_one_form_and_keeps_its_source():
    [formula] = read_wording(tokenize(r"So $\mathrm{LW}(x^*) \geq 0.5.$", "f")).formulas
    assert " ".join(formula.tokens) == r"\text{LW} ( x ^ { * } ) \ge 0.5"
    assert formula.source == r"\mathrm{LW}(x^*) \geq 0.5."
