namespace NoFreeSlide;

/// <summary>Writes <c>steps.csv</c> and <c>bodies.csv</c>, whole rows at a time.</summary>
internal sealed class TableWriter(string folder) : IDisposable
{
    private readonly FileStream steps = Open(folder, "steps.csv");
    private readonly FileStream bodies = Open(folder, "bodies.csv");

    public void Write(StepResult result)
    {
        if (steps.Length == 0)
        {
            Append(steps, Csv.Row(["step", "time", "iterations", .. result.Energies.Keys, "kinetic", "contacts", "smallestGap", "guardShare"]));
            Append(bodies, "step,time,body,x,y,z,vx,vy,vz,fx,fy,fz\n");
        }

        var energies = result.Energies.Values.Cast<object>();
        Append(steps, Csv.Row([result.Step, result.Time, result.Iterations, .. energies, result.KineticEnergy, result.Contacts, result.SmallestGap, result.GuardShare]));
        Append(bodies, string.Concat(result.Bodies.Select(body =>
            Csv.Row([result.Step, result.Time, body.Name, .. Cells(body.Centre), .. Cells(body.Velocity), .. Cells(body.ContactForce)]))));
    }

    public void Dispose()
    {
        steps.Dispose();
        bodies.Dispose();
    }

    private static object[] Cells(Vector3 vector) => [vector.X, vector.Y, vector.Z];

    private static FileStream Open(string folder, string name) =>
        new(Path.Combine(folder, name), FileMode.Create, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);

    private static void Append(FileStream file, string rows) => file.Write(System.Text.Encoding.UTF8.GetBytes(rows));
}
