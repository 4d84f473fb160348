using System.ComponentModel.DataAnnotations;
using Shelter.Storage;

namespace Shelter.Food;

public sealed record DonationMade([Mdc] string Donor, [Mdc] int FoodId, [Range(1, 1000)] int Portions);

[Component, Log]
public sealed partial class DonationListener(Database database)
{
    [Subscribe]
    private void On(DonationMade donation)
    {
        database.Execute("UPDATE food SET portions = portions + $1 WHERE id = $2", donation.Portions, donation.FoodId);
        Log.Info($"Thank you for {donation.Portions} portions");
    }
}
