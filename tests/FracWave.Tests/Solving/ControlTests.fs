module FracWave.Tests.Solving.ControlTests

open System
open System.Diagnostics
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Kernels
open FracWave.Solving
open FracWave.Solving.Control
open FracWave.Temporal
open FracWave.Tests

let private slabOf start finish size =
    Slabs.LegendreFamily(finish, finish - start, size).Slab(TimeSlab(start, finish, 0, size, true))

/// The tail of y on (0, 1), at a given degree.
let private tailOf size previous (derivative: float[]) =
    let model = (equationOf (Space.mode 1.0) (Problem.create 1.5 1.0)).Model
    Tail.Of(model, Memory.Piece(slabOf 0.0 1.0 size, Block(1, 1), Block.OfColumn(derivative).Transpose()), previous)

let private environment pairs =
    Func<string, string>(fun name -> Map.ofList pairs |> Map.tryFind name |> Option.toObj)

/// What a script prints under a limit on the heap.
let private runCapped (limit: string) script =
    let start =
        ProcessStartInfo(
            "dotnet",
            [ "fsi"; $"--lib:{AppContext.BaseDirectory}"; testFile script ],
            RedirectStandardOutput = true
        )

    start.Environment["DOTNET_GCHeapHardLimit"] <- limit
    use child = Process.Start start
    child.StandardOutput.ReadToEnd()

[<Tests>]
let tests =
    testList
        "control"
        [ test "the tail is the last Legendre term, and what a stiff mode hands on is not fresh" {
              // The primitive of ℓ_5 is (P_6 − P_4)/(2√11), and that of ℓ_3 is (P_4 − P_2)/(2√7).
              let derivative = [| 0.0; 0.0; 0.0; 2.0 * sqrt 7.0; 0.0; 2e-3 * sqrt 11.0 |]
              near 1e-15 1e-3 (tailOf 6 (Nullable()) derivative).Fresh "the last term"

              let handedOn = tailOf 6 (Nullable(Block.OfColumn [| 1e-3 |])) derivative
              near 1e-15 1e-3 handedOn.Whole "the whole term"
              atMost 1e-10 handedOn.Fresh "the fresh part"
          }

          test "truncations add in squares without damping, and fade with it" {
              let carried gamma =
                  let budget = ErrorBudget(equationOf (Space.mode 1.0) (Problem.create gamma 50.0))

                  for k in 0.0 .. 49.0 do
                      budget.Add(slabOf k (k + 1.0) 20, SlabError(1.0, 0.0, 0.0))

                  budget.Carried

              near 1e-12 10.0 (carried 2.0) "√(2·50)"
              near 1e-2 (sqrt 2.0) (carried 1.5) "only the last"
          }

          test "the bound on unseen data covers a resonance" {
              // From rest, y″ + ω²y = sin ωt reaches t/(2ω).
              let problem =
                  Problem.create 2.0 1.0 |> Problem.withSource (fun _ t -> sin (200.0 * t))

              let bound =
                  DataError.Of(equationOf (Space.mode 4e4) problem, slabOf 0.0 1.0 8, 0.0, 1.0)

              Expect.isTrue (bound > 1.0 / 400.0 && bound < 2.0 / 400.0) $"{bound}"
          }

          test "the error of a rule is seen wherever a kink lies" {
              for nodes in [ 11; 14; 17; 22; 34; 50 ] do
                  let rule =
                      Slabs.LegendreFamily(1.0, 1.0, 8).Slab(TimeSlab(0.0, 1.0, 0, 8, true), nodes).Rule

                  for kink in 0.0005..0.001..1.0 do
                      let values = Block.Create(1, nodes, (fun _ k -> max 0.0 (rule.Times[k] - kink)))

                      let error =
                          abs (Block.op_Multiply(values, rule.Weights).Data[0] - (1.0 - kink) ** 2.0 / 2.0)

                      let struct (lacking, _) =
                          QuadratureError.LastTerms(values, rule.Analysis.Value, (fun b -> b.ColumnNorms()), true)

                      atMost (Seq.max (lacking.ColumnNorms())) error $"{nodes} nodes, and a kink at {kink}"
          }

          test "a length is kept while its factors are worth more than a longer one" {
              let lengths factorCost =
                  let control = StepControl(2.0, 16, factorCost)
                  control.Restart 1.0
                  control.Reject(1e12, false)
                  control.Reject(1e12, false)

                  [ while control.Time < 1.0 do
                        let slab = control.Propose(0, 1e-9)
                        control.Accept(slab.End, 0.3 * ((slab.End - slab.Start) / 0.08) ** 16.0)
                        yield Math.Round(slab.End - slab.Start, 9) ]

              Expect.equal (List.distinct (lengths 50.0)) [ 0.0625 ] "dear factors"
              Expect.isLessThan (lengths 0.0).Length 15 "free factors"
          }

          test "lengths follow a solution that keeps easing, with few changes and no rejection" {
              let ideal time = 0.02 * exp (4.0 * time)
              let control = StepControl(2.0, 16, 1.0)
              control.Restart 1.0

              for _ in 1..3 do
                  control.Reject(1e12, false)

              let lengths =
                  [ while control.Time < 1.0 do
                        let slab = control.Propose(0, 1e-9)
                        let excess = 0.3 * (slab.Length / ideal ((slab.Start + slab.End) / 2.0)) ** 16.0
                        atMost 1.0 excess $"the excess at {slab.Start}"
                        control.Accept(slab.End, excess)
                        yield Math.Round(slab.Length, 9) ]

              // The ideal lengths would make ∫ dt/ideal = 12.3 slabs, each with factors of its own.
              Expect.isLessThan (lengths.Length + (List.distinct lengths).Length) 25 "slabs and factorisations"
          }

          test "equal slabs share their factors" {
              let slabs = Slabs.Slab.All(Basis.uniform 1000 6 |> Basis.on 1.5 0.7, false)
              let equations = (equationOf (Space.mode 1.0) (Problem.create 1.5 0.7)).On slabs
              Expect.equal (equations |> Seq.distinctBy _.Schur |> Seq.length) 1 "the Schur forms"
              Expect.equal (SlabSolvers.FixedMarch.FactoredFunctions slabs) 6 "the functions that are factored"
          }

          test "memory as a state agrees with dense rows" {
              let recipe = Basis.powerGraded 2.0 150 3

              let solve recipe =
                  scalarProblem 1.7 30.0 1.0 -1.0
                  |> Problem.withDamping [ (0.1, 0.4) ]
                  |> Solver.solve (Space.mode 2.0) recipe
                  |> Solution.at 30.0 origin

              // A rule for the loads makes the solver read the basis through its rows.
              near 1e-13 (solve (Basis.withQuadrature (Quadrature.gaussLegendre 4) recipe)) (solve recipe) "the value"
          }

          test "each warning's rule has its threshold" {
              let kinds (judge: SolveContext -> unit) =
                  let context = SolveContext null
                  judge context
                  [ for warning in context.Warnings -> warning.Kind ]

              for kind, judge in
                  [ WarningKind.Residual, (fun factor context -> Verdicts.Residual(context, factor * 1e-10))
                    WarningKind.Rounding, (fun factor context -> Verdicts.Growth(context, factor * 1e-7))
                    WarningKind.Rounding, (fun factor context -> Verdicts.MatrixRounding(context, factor * 1e-5, 1e-5))
                    WarningKind.Tolerance,
                    (fun factor context ->
                        Verdicts.Tolerance(context, 1e-5, MarchResult(null, [||], 1.0, factor * 1e-5))) ] do
                  Expect.equal (kinds (judge 0.9), kinds (judge 1.1)) ([], [ kind ]) "below and above"
          }

          test "no more cores or memory are taken than Slurm grants" {
              let cores pairs = Cores.Grant(64, environment pairs)
              Expect.equal (cores [ "FRACWAVE_THREADS", "32"; "SLURM_CPUS_PER_TASK", "4" ]) 4 "a wish above the grant"
              Expect.equal (cores [ "FRACWAVE_THREADS", "2"; "SLURM_CPUS_ON_NODE", "4" ]) 2 "a wish below it"

              Expect.equal
                  (cores
                      [ "SLURM_CPUS_ON_NODE", "8"
                        "SLURM_TASKS_PER_NODE", "4(x2)"
                        "SLURM_STEP_ID", "0" ])
                  2
                  "tasks of a step"

              let mebibytes pairs =
                  MemoryBudget.Grant(environment pairs) / 1048576.0

              Expect.equal (mebibytes [ "SLURM_MEM_PER_NODE", "500" ]) 500.0 "for the node"
              Expect.equal (mebibytes [ "SLURM_MEM_PER_CPU", "500"; "SLURM_CPUS_ON_NODE", "3" ]) 1500.0 "for each core"
              Expect.equal (mebibytes [ "SLURM_MEM_PER_NODE", "0" ]) infinity "no limit"
          }

          test "under a cap on the heap a solve succeeds, or is refused with its need" {
              let lines = (runCapped "0x14000000" "Solving/Fixtures/capped.fsx").Split '\n'
              Expect.equal lines[0] "within the tolerance" "the smaller solve"
              Expect.isMatch lines[1] "^refused: .* needs about [0-9.]+ GB" "the larger solve"
          } ]
