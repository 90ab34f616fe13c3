using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace NoFreeSlide;

/// <summary>Writes frames as VTK unstructured grids, and the collection that ParaView plays.</summary>
internal sealed partial class FrameWriter : IDisposable
{
    private const string Header = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
    private const string Footer = "</Collection>\n</VTKFile>\n";

    // VTK's cell types by number of corners.
    private static readonly byte[] CellTypes = [0, 1, 3, 5, 10];

    private readonly Simulation simulation;
    private readonly string folder;
    private readonly FileStream collection;
    private readonly string cells;

    public FrameWriter(Simulation simulation, string folder)
    {
        (this.simulation, this.folder) = (simulation, folder);
        Directory.CreateDirectory(Path.Combine(folder, "frames"));
        var index = Path.Combine(folder, "frames.pvd");

        // Only frames that an earlier run listed are ours to delete.
        foreach (Match earlier in ListedFrame().Matches(File.Exists(index) ? File.ReadAllText(index) : ""))
        {
            File.Delete(Path.Combine(folder, earlier.Groups[1].Value));
        }

        collection = new FileStream(index, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        collection.Write(Encoding.UTF8.GetBytes(Header + Footer));

        var bodies = simulation.World.Bodies;
        int[] corners = [.. bodies.SelectMany(body => Enumerable.Repeat(body.Mesh.Corners, body.Mesh.CellCount))];
        var end = 0;
        cells = Data<int>("connectivity", "Int32", [.. bodies.SelectMany(body => body.Mesh.Indices.Select(vertex => vertex + body.FirstVertex))])
            + Data<int>("offsets", "Int32", [.. corners.Select(count => end += count)])
            + Data<byte>("types", "UInt8", [.. corners.Select(count => CellTypes[count])]);
    }

    public void Write(StepResult result)
    {
        var name = $"frames/{result.Step:D6}.vtu";
        var stresses = simulation.BodyTerms.VonMises([.. result.Positions]);
        OutputFile.Replace(Path.Combine(folder, name), $"""
            <?xml version="1.0"?>
            <VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32">
            <UnstructuredGrid><Piece NumberOfPoints="{result.Positions.Count}" NumberOfCells="{stresses.Length}">
            <Points>{Vectors("points", result.Positions)}</Points>
            <Cells>{cells}</Cells>
            <PointData>{Data<int>("body", "Int32", simulation.World.BodyOf)}{Vectors("velocity", result.Velocities)}{Vectors("contactForce", result.ContactForces)}</PointData>
            <CellData>{Data<double>("vonMises", "Float64", stresses)}</CellData>
            </Piece></UnstructuredGrid>
            </VTKFile>

            """);

        // A static solve has no time, and ParaView needs its two frames apart.
        var time = simulation.Scene.Time is null ? result.Step : result.Time;
        collection.Position = collection.Length - Footer.Length;
        collection.Write(Encoding.UTF8.GetBytes(
            string.Create(CultureInfo.InvariantCulture, $"<DataSet timestep=\"{time:G15}\" file=\"{name}\"/>\n{Footer}")));
    }

    public void Dispose() => collection.Dispose();

    [GeneratedRegex("""file="(frames/\d{6,}\.vtu)"/>""")]
    private static partial Regex ListedFrame();

    private static string Vectors(string name, IEnumerable<Vector3> vectors) =>
        Data<Vector3>(name, "Float64", [.. vectors], " NumberOfComponents=\"3\"");

    private static string Data<TValue>(string name, string type, ReadOnlySpan<TValue> values, string attributes = "")
        where TValue : struct
    {
        var bytes = MemoryMarshal.AsBytes(values);
        var encoded = Convert.ToBase64String([.. BitConverter.GetBytes(bytes.Length), .. bytes]);
        return $"\n<DataArray Name=\"{name}\" type=\"{type}\"{attributes} format=\"binary\">{encoded}</DataArray>\n";
    }
}
