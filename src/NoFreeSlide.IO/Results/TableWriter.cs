namespace NoFreeSlide;

/// <summary>
/// Writes <c>steps.csv</c> and <c>bodies.csv</c>, whole rows at a time, after the bytes that are kept.
/// </summary>
internal sealed class TableWriter(string folder, long[] keptBytes) : IDisposable
{
    public static readonly string[] FileNames = ["steps.csv", "bodies.csv"];

    // A table that release 0.1.0 began keeps its columns.
    private readonly bool hasOutcomes =
        keptBytes[0] == 0 || File.ReadLines(Path.Combine(folder, FileNames[0])).First().Contains(",guardShare,");

    private readonly FileStream steps = Open(Path.Combine(folder, FileNames[0]), keptBytes[0]);
    private readonly FileStream bodies = Open(Path.Combine(folder, FileNames[1]), keptBytes[1]);

    public long[] Lengths => [steps.Position, bodies.Position];

    public void Write(StepResult result)
    {
        if (steps.Position == 0)
        {
            Append(
                steps,
                Csv.Row([
                    "step",
                    "time",
                    "iterations",
                    .. result.Energies.Keys,
                    "kinetic",
                    "contacts",
                    "smallestGap",
                    "guardShare",
                    "residual",
                    "exit",
                    "halvings",
                ])
            );
            Append(bodies, "step,time,body,x,y,z,vx,vy,vz,fx,fy,fz\n");
        }

        var energies = result.Energies.Values.Cast<object>();
        Append(
            steps,
            Csv.Row([
                result.Step,
                result.Time,
                result.Iterations,
                .. energies,
                result.KineticEnergy,
                result.Contacts,
                result.SmallestGap,
                result.GuardShare,
                .. hasOutcomes ? [result.Residual, result.Exit, result.Halvings] : Array.Empty<object>(),
            ])
        );
        Append(
            bodies,
            string.Concat(
                result.Bodies.Select(body =>
                    Csv.Row([
                        result.Step,
                        result.Time,
                        body.Name,
                        .. Cells(body.Centre),
                        .. Cells(body.Velocity),
                        .. Cells(body.ContactForce),
                    ])
                )
            )
        );
    }

    public void FlushToDisk()
    {
        steps.Flush(flushToDisk: true);
        bodies.Flush(flushToDisk: true);
    }

    public void Dispose()
    {
        steps.Dispose();
        bodies.Dispose();
    }

    private static object[] Cells(Vector3 vector) => [vector.X, vector.Y, vector.Z];

    private static FileStream Open(string path, long length)
    {
        var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0)
        {
            Position = length,
        };
        if (file.Length > length)
        {
            file.SetLength(length);
        }

        return file;
    }

    private static void Append(FileStream file, string rows) => file.Write(System.Text.Encoding.UTF8.GetBytes(rows));
}
