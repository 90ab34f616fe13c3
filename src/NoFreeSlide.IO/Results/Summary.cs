using System.Text.Json;
using System.Text.Json.Nodes;

namespace NoFreeSlide;

/// <summary>Writes <c>summary.json</c>.</summary>
internal sealed class Summary(Simulation simulation, string folder)
{
    private readonly JsonObject scene = new SceneWriter(simulation.Scene).Write();
    private int steps;
    private int mostContacts;

    public static string ProductVersion => typeof(Summary).Assembly.GetName().Version!.ToString(3);

    public void Add(StepResult result) => (steps, mostContacts) = (result.Step, Math.Max(mostContacts, result.Contacts));

    public void Write(string status, string? reason = null)
    {
        var phases = Enum.GetValues<Phase>().Select(phase => KeyValuePair.Create(
            JsonNamingPolicy.CamelCase.ConvertName(phase.ToString()), OutputFile.Json(simulation.Objective.Clock[phase])));
        OutputFile.Replace(Path.Combine(folder, "summary.json"), OutputFile.Format(new JsonObject
        {
            ["status"] = status,
            ["reason"] = reason,
            ["version"] = ProductVersion,
            ["dofs"] = simulation.DegreesOfFreedom,
            ["freeDofs"] = simulation.World.Dimension * simulation.World.FreeVertices.Length,
            ["threads"] = simulation.Workers.Count,
            ["steps"] = steps,
            ["newtonIterations"] = simulation.NewtonIterations,
            ["seconds"] = simulation.SolverSeconds,
            ["secondsPerIteration"] = simulation.SolverSeconds / Math.Max(1, simulation.NewtonIterations),
            ["maxContactVertices"] = mostContacts,
            ["secondsByPhase"] = new JsonObject(phases),
            ["scene"] = scene.DeepClone(),
        }));
    }
}
