//! Any text, written so that pdflatex sets it with no package.

/// Each sign, and how a formula writes it.
const SYMBOLS: &str = r"< < > > | | × \times · \cdot ÷ \div ± \pm − - ≤ \leq ≥ \geq ⩽ \leq ⩾ \geq
    ≠ \neq ≈ \approx ≡ \equiv ∼ \sim ≪ \ll ≫ \gg ∞ \infty → \to ← \gets ↔ \leftrightarrow
    ⇒ \Rightarrow ∈ \in ⊂ \subset ⊆ \subseteq ∪ \cup ∩ \cap ∅ \emptyset ⊕ \oplus ⊗ \otimes ⊥ \perp
    √ \surd ∑ \Sigma ∗ \ast ⌊ \lfloor ⌋ \rfloor ⌈ \lceil ⌉ \rceil ⟨ \langle ⟩ \rangle ℓ \ell
    ′ {}' ° {}^\circ 𝔽 \mathbf{F} ℤ \mathbf{Z} ℕ \mathbf{N} ℝ \mathbf{R} µ \mu
    α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta θ \theta ι \iota
    κ \kappa λ \lambda μ \mu ν \nu ξ \xi ο o π \pi ρ \rho σ \sigma ς \varsigma τ \tau υ \upsilon
    φ \varphi ϕ \phi χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta Θ \Theta Λ \Lambda Ξ \Xi Π \Pi
    Σ \Sigma Υ \Upsilon Φ \Phi Ψ \Psi Ω \Omega";
/// Lowered and raised signs, and the plain ones in the same order.
const SCRIPTS: [(char, &str, &str); 2] = [
    ('_', "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ᵢⱼₖₘₙₚᵣₛₜ", "0123456789+-=()ijkmnprst"),
    ('^', "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱʲᵏᵐⁿᵖʳˢᵗ", "0123456789+-=()ijkmnprst"),
];
/// Among the accented Latin letters, those that LaTeX's default fonts lack.
const MISSING_LETTERS: &str = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

pub fn escaped(text: &str) -> String {
    text.chars().map(|letter| command(letter).unwrap_or_else(|| letter.into())).collect()
}

/// Whether pdflatex would stop at this letter of an escaped text.
pub fn needs_unicode_engine(letter: char) -> bool {
    let is_latin = ('À'..='ſ').contains(&letter) && !MISSING_LETTERS.contains(letter);
    !(letter.is_ascii() || is_latin || "‘’“”…§†£€©¡¿".contains(letter))
}

fn command(letter: char) -> Option<String> {
    Some(match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        // After a row's end, the first two would be read as its options. The last would join `?`.
        '[' | '*' | '`' => format!("{{{letter}}}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '"' => "\\texttt{\"}".into(),
        '–' => "--".into(),
        '—' => "---".into(),
        _ if letter.is_control() || letter.is_whitespace() => " ".into(),
        _ => format!("${}$", formula(letter)?),
    })
}

fn formula(letter: char) -> Option<String> {
    let words = Vec::from_iter(SYMBOLS.split_whitespace());
    let symbol = words.chunks(2).find(|pair| pair[0].chars().eq([letter]));
    symbol.map(|pair| pair[1].to_owned()).or_else(|| {
        SCRIPTS.iter().find_map(|(mark, signs, plain)| {
            let (_, plain) = signs.chars().zip(plain.chars()).find(|(sign, _)| *sign == letter)?;
            Some(format!("{mark}{plain}"))
        })
    })
}
