using NoFreeSlide.Foundation;

namespace NoFreeSlide;

/// <summary>
/// Compiling the solver takes over a second, in which one core waits. So while a scene is read and set up, that core
/// drops a small cube on another, and the real run finds the code ready.
/// </summary>
internal static class WarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    private static void Run()
    {
        var cube = new Body("lower", BodyKind.Solid, Shapes.Box(new Vector3(0.1, 0.1, 0.1), 2, 1, 2))
        {
            Translate = new Vector3(0, 0.052, 0),
        };
        var scene = new Scene
        {
            Time = new TimeSettings(0.01, 0.02),
            Contact = new ContactSettings { Friction = 0.2 },
            Bodies =
            [
                new Body("floor", BodyKind.Obstacle, Shapes.Plane(1, 1, 2, 2)),
                cube,
                cube with
                {
                    Name = "upper",
                    Rotate = new Vector3(3, 20, 0),
                    Translate = new Vector3(0.02, 0.16, 0),
                    Velocity = new Vector3(0, -1, 0),
                },
            ],
        };
        try
        {
            _ = new Simulation(scene, new Registry(), threads: 1).Run().Count();
        }
        catch (Exception error) when (MemoryShortage.Caused(error))
        {
            // The real run has taken the memory, and reports it if it runs short too.
        }
    }
}
