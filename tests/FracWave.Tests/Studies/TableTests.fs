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

          test "mistakes are named" {
              refuses<ArgumentException> [ "'a' of 1"; "'b' of 0" ] (fun () ->
                  Table.create [ Column.integers "a" [ 1 ]; Column.integers "b" [] ])

              refuses<ArgumentException> [ "'N'"; "'order'" ] (fun () -> Table.numbers "N" (sample ()))
              refuses<ArgumentException> [ ".csv" ] (fun () -> box (Table.save "table.xlsx" (sample ())))
          } ]
