module FracWave.Tests.Studies.TableTests

open System
open System.IO
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private sample () =
    Table.create
        [ Column.text "basis" [ "jacobi"; "P" ]
          Column.integers "M" [ 4; 16 ]
          Column.scientific "error" [ 0.001234567; infinity ]
          Column.decimals 2 "order" [ nan; -2.5 ] ]

let private labels values =
    Table.create [ Column.text "label" values ]

let private lines (text: string) =
    List.ofArray (text.TrimEnd('\n').Split '\n')

[<Tests>]
let tests =
    testList
        "tables"
        [ test "every format is the same under a decimal comma" {
              withDecimalComma (fun () ->
                  let table = sample ()

                  [ "basis    M     error  order"
                    "------  --  --------  -----"
                    "jacobi   4  1.23e-03"
                    "P       16       inf  -2.50" ]
                  |> fun expected -> Expect.equal (lines $"{table}") expected "text"

                  Expect.equal (Table.toCsv table) "basis,M,error,order\njacobi,4,0.001234567,\nP,16,inf,-2.5\n" "CSV"

                  Expect.equal (lines (Table.toMarkdown table)).[1] "| :----- | -: | -------: | ----: |" "Markdown"
                  let latex = lines (Table.toLatex table)
                  Expect.equal latex[..1] [ @"\begin{tabular}{lrrr}"; @"\toprule" ] "LaTeX"
                  Expect.stringContains latex[4] @"$1.23 \times 10^{-3}$" "a number"
                  Expect.stringContains $"%A{table}" "jacobi   4  1.23e-03" "F# Interactive")
          }

          test "labels stay text" {
              let csv = labels [ "=1+1"; " @A1"; "-x"; "+x"; "a,\"b\"" ] |> Table.toCsv
              Expect.equal (lines csv).Tail [ "'=1+1"; "' @A1"; "'-x"; "'+x"; "\"a,\"\"b\"\"\"" ] "CSV"
              let markdown = labels [ "a|b\n<i>*c*" ] |> Table.toMarkdown
              Expect.stringContains markdown @"a\|b \<i\>\*c\*" "Markdown"

              let latex =
                  labels [ @"[\input{x}_%&γ" ] |> Table.withTitle "a\n\\b" |> Table.toLatex

              Expect.stringContains latex @"{[}\textbackslash{}input\{x\}\_\%\&$\gamma$" "LaTeX"
              Expect.equal (lines latex).Head @"% a \textbackslash{}b" "a title stays in its comment"
          }

          test "symbols become one formula, and any character compiles" {
              for label, expected in
                  [ "ℓ²", @"$\ell^{2}$"
                    "10⁻¹² s", "10$^{-12}$ s"
                    "∫ϕ₁² dx", @"$\int\phi_{1}{}^{2}$ dx"
                    "u′ é", @"u$^{\prime}$ é" ] do
                  Expect.equal (Latex.label label) expected label

              Expect.stringContains (Latex.label "波") @"波\else U+6CE2\fi" "a character that pdfLaTeX lacks"
          }

          test "a pivot has M down and γ across, under new names" {
              let long =
                  Table.create
                      [ Column.numbers "gamma" [ 1.2; 1.2; 1.8 ]
                        Column.integers "M" [ 4; 8; 8 ]
                        Column.scientific "error" [ 0.1; 0.01; 0.5 ]
                        Column.decimals 1 "order" [ nan; 3.3; 2.0 ] ]
                  |> Table.rename [ "gamma", "γ" ]

              let plain = long |> Table.pivot [ "M" ] "γ" [ "error" ]
              Expect.equal (Table.toCsv plain) "M,γ = 1.2,γ = 1.8\n4,0.1,\n8,0.01,0.5\n" "one value"

              let wide =
                  long
                  |> Table.pivot [ "M" ] "γ" [ "error"; "order" ]
                  |> Table.rename [ "order", "p" ]

              Expect.equal (Table.numbers "γ = 1.8, p" wide).[1] 2.0 "two values"

              Expect.equal
                  (lines (Table.toLatex wide)).[2..3]
                  [ @" & \multicolumn{2}{c}{$\gamma$ = 1.2} & \multicolumn{2}{c}{$\gamma$ = 1.8} \\"
                    @"\cmidrule(lr){2-3}\cmidrule(lr){4-5}" ]
                  "the shared headings"

              Expect.equal (long |> Table.where "M" "8" |> Table.numbers "error") [ 0.01; 0.5 ] "chosen rows"
              refuses<ArgumentException> [ "Rows 1 and 2"; "'M'" ] (fun () -> Table.pivot [] "γ" [ "error" ] long)
              refuses<ArgumentException> [ "'eror'" ] (fun () -> Table.rename [ "eror", "e" ] long)
          }

          property 200 "CSV keeps every digit" (fun (value: float) ->
              let csv = Table.create [ Column.scientific "x" [ value ] ] |> Table.toCsv
              not (Double.IsFinite value) || float (lines csv).[1] = value)

          test "saving makes the folder, and leaves nothing else" {
              inTemporaryFolder (fun folder ->
                  let path = Path.Combine(folder, "new", "table.csv")
                  sample () |> Table.select [ "M" ] |> Table.save path
                  Expect.equal (File.ReadAllText path) "M\n4\n16\n" "the file"
                  Expect.equal (Directory.GetFiles(Path.GetDirectoryName path)) [| path |] "the folder")
          }

          test "probes are time histories" {
              let exact = Exact.manufactured 1.5 1.0 [ (Shape.bubble 1, Profile.power 2.0) ]

              let solution =
                  Solver.solve (Space.lagrange 2 (Mesh.unitInterval 2)) (Basis.jacobi 2) exact.Problem

              let table = solution |> Table.probes [ Point 0.5; Point 0.25 ] [ 0.0; 0.5; 1.0 ]
              Expect.equal table.ColumnNames [ "t"; "u(0.5)"; "u(0.25)" ] "the columns"

              for t, u in List.zip (Table.numbers "t" table) (Table.numbers "u(0.25)" table) do
                  near 1e-12 (0.1875 * t * t) u "u"
          }

          test "a system has a column for each component" {
              let table =
                  Ode.create [ 0.5; 2.0 ] 1.0 (fun _ y -> [| -y[0]; -y[1] |])
                  |> Ode.withInitialValues [ 1.0; 1.0 ]
                  |> Ode.solveTo 1e-8
                  |> Table.components [ 0.0; 1.0 ]

              Expect.equal table.ColumnNames [ "t"; "y[0]"; "y[1]" ] "the columns"
              near 1e-7 (exp 1.0 * MathNet.Numerics.SpecialFunctions.Erfc 1.0) (Table.numbers "y[0]" table).[1] "y[0]"
              near 1e-7 (cos 1.0) (Table.numbers "y[1]" table).[1] "y[1]"
          }

          test "mistakes are named" {
              refuses<ArgumentException> [ "'a' of 1"; "'b' of 0" ] (fun () ->
                  Table.create [ Column.integers "a" [ 1 ]; Column.integers "b" [] ])

              refuses<ArgumentException> [ "'N'"; "'order'" ] (fun () -> Table.numbers "N" (sample ()))
              refuses<ArgumentException> [ ".csv" ] (fun () -> box (Table.save "table.xlsx" (sample ())))
          } ]
