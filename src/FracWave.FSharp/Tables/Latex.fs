/// Labels as LaTeX that compiles with no package: what it would run is escaped, and symbols become mathematics.
module internal FracWave.FSharp.Latex

open System
open System.Text

type private Piece =
    | Plain of string
    | Math of string
    /// A superscript, marked ^, or a subscript, marked _.
    | Script of mark: char * string

/// Words such as "αalpha": a character, and the name of its command.
let private commands =
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa ϰkappa λlambda μmu µmu \
     νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta \
     ∆Delta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega \u2126Omega ℓell ℏhbar ℜRe ℑIm ℵaleph ∞infty \
     ∂partial ∇nabla ∫int ∮oint ∑sum ∏prod √surd ·cdot ⋅cdot ×times ÷div ±pm ∓mp ∗ast ∘circ ⊗otimes ⊕oplus ≤le ⩽le \
     ≥ge ⩾ge ≠ne ≈approx ≃simeq ≅cong ∼sim ≡equiv ∝propto ≪ll ≫gg ∈in ∉notin ⊂subset ⊆subseteq ⊃supset ∪cup ∩cap \
     ∅emptyset ∀forall ∃exists ¬neg ∧wedge ∨vee ⊥perp ∥parallel ∣mid ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil \
     →to ←leftarrow ↔leftrightarrow ↦mapsto ⇒Rightarrow ⇔Leftrightarrow ↑uparrow ↓downarrow …ldots ⋯cdots ‖Vert"

let private symbols =
    dict
        [ for word in commands.Split ' ' -> word[0], "\\" + word.Substring 1
          for c in "<>|" -> c, string c
          for greek, latin in Seq.zip "ΑΒΕΖΗΙΚΜΝΟΡΤΧο" "ABEZHIKMNOPTXo" -> greek, $@"\mathrm{{{latin}}}"
          for double, latin in Seq.zip "ℂℕℚℝℤ" "CNQRZ" -> double, $@"\mathbf{{{latin}}}"
          for script, latin in Seq.zip "ℬℰℱℋℐℒℳℛ" "BEFHILMR" -> script, $@"\mathcal{{{latin}}}"
          yield!
              [ '−', "-"
                '∬', @"\int\!\!\int"
                '≲', @"\stackrel{<}{\sim}"
                '≳', @"\stackrel{>}{\sim}"
                '\u2009', @"\,"
                '\u202F', @"\," ] ]

let private scripts =
    let mark sign (characters: string) (meanings: string) =
        [ for c, meaning in Seq.zip characters meanings do
              match symbols.TryGetValue meaning with
              | true, command -> c, Script(sign, command + " ")
              | _ -> c, Script(sign, string meaning) ]

    dict
        [ yield! mark '^' "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱʲᵏᵐᵖʳˢᵗᵀᴹᴺᵅᵝᵞ°" "0123456789+-=()nijkmprstTMNαβγ∘"
          yield! mark '_' "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜₓᵦᵧ" "0123456789+-=()aehijklmnoprstxβγ"
          '′', Script('^', @"\prime ")
          '″', Script('^', @"\prime\prime ") ]

/// Brackets and stars are braced because \\ reads ahead.
let private escapes =
    dict
        [ for c in "&%$#_{}" -> c, $"\\{c}"
          // The default font encoding lacks these.
          for c in "ÐðÞþĐđŊŋĄąĘęĮįŲųǪǫ˛«»‹›‚„" -> c, $@"{{\fontencoding{{T1}}\selectfont {c}}}"
          for c in "[]*" -> c, "{" + string c + "}"
          yield!
              [ '\\', @"\textbackslash{}"
                '~', @"\textasciitilde{}"
                '^', @"\textasciicircum{}"
                '–', "--"
                '—', "---" ] ]

/// Any other character is printed where the document knows it, and otherwise as its number, so that all compiles.
let private ifKnown (rune: Rune) =
    $@"\ifnum0\ifdefined\Uchar1\fi\ifcsname u8:\detokenize{{{rune}}}\endcsname1\fi>0 "
    + $@"{rune}\else U+{rune.Value:X4}\fi{{}}"

let private piece (rune: Rune) =
    let c = if rune.IsBmp then char rune.Value else Char.MaxValue

    if symbols.ContainsKey c then
        Math symbols[c]
    elif scripts.ContainsKey c then
        scripts[c]
    elif escapes.ContainsKey c then
        Plain escapes[c]
    elif rune.IsAscii || (c >= 'À' && c <= 'ÿ') then
        Plain(string rune)
    else
        Plain(ifKnown rune)

/// Adds a piece to those before it, which come last first. Neighbours join, so that ℓ² and ⁻¹² are one formula each.
let private join (before: Piece list) (next: Piece) =
    let written mark (body: string) = $"{mark}{{{body.Trim()}}}"

    match before, next with
    | Script(mark, first) :: rest, Script(same, second) when mark = same -> Script(mark, first + second) :: rest
    | Script(mark, body) :: Math formula :: rest, _ ->
        let closed = formula + written mark body

        match next with
        | Script _ -> next :: Math(closed + "{}") :: rest
        | Math further -> Math(closed + further) :: rest
        | Plain _ -> next :: Math closed :: rest
    | Math formula :: rest, Math further -> Math(formula + further) :: rest
    | Math _ :: _, _ -> next :: before
    | _, Script _ -> next :: Math "" :: before
    | _ -> next :: before

let label (text: string) =
    let runes = (Cell.oneLine text).EnumerateRunes() |> Seq.map piece

    Seq.append runes [ Plain "" ]
    |> Seq.fold join []
    |> List.rev
    |> List.map (fun piece ->
        match piece with
        | Plain words -> words
        | Math formula
        | Script(_, formula) -> $"${formula}$")
    |> String.concat ""

/// A number as `Cell.show` writes it.
let number (shown: string) =
    let formula =
        RegularExpressions.Regex.Replace(shown, @"e\+?(-?)0*(\d+)", @" \times 10^{$1$2}")

    if shown = "" then
        ""
    else
        "$" + formula.Replace("inf", @"\infty") + "$"
