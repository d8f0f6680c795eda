use super::*;

#[track_caller]
fn verify(read: impl Fn(&str) -> Option<Reading>, table: &str) {
    for pair in table.split(", ") {
        let (name, unit) = pair.trim().split_once(' ').unwrap_or((pair.trim(), ""));
        let expected = parse(unit, &|_| None).ok().filter(|_| !unit.is_empty());
        let found = read(name).map(|reading| reading.unit);
        let agree = found
            .zip(expected.as_ref())
            .map_or(found.is_none() && expected.is_none(), |(a, b)| {
                a.same_as(b.unit)
            });
        assert!(agree, "{name} is read as {found:?}");
    }
}

fn value(name: &str) -> Option<Reading> {
    of_value(name, &|other| other == "time_max")
}

#[test]
fn names_with_a_unit() {
    verify(
        value,
        "timeout_ms ms, ALT_FT ft, delaySeconds s, timeoutMS ms, speed_m_per_s m/s, n_seconds s, \
        timeout_s s, height_m m, duration_min min, latency_ms_min ms, seconds_left s, ms_since_start ms, \
        energy_kWh kWh, power_mW mW, upload_kB_s kB/s, rho_kg_m3 kg/m^3, cu_metres m^3, milli_seconds ms, \
        timeout_in_ms ms, t_deg_c degC, delta_temp_c delta_degC, theta_rad rad, size_bytes byte, \
        bits_per_second bit/s, delay2_s s, seconds_to_wait s, distance_to_go_km km, \
        speed_MBps MB/s, density_kg_m3 kg/m^3, temp_std_c delta_degC, step_size_mm mm, wait_min_ms ms, log_interval_s s, size_Mb MB, timeout_MS ms",
    );
}

#[test]
fn names_without_one() {
    verify(
        value,
        "x_min, KT_TO_MPS, M_TO_KM, S_TO_MS, gb, m2, strict_lb, k_min, nvas_rad, ASEC2RAD, pressure_atm, flow_in, T_m, wind_ms, v_ms, i_ft, num_ft_layers, time_min, cost_per_km, ms_per_s, \
        second, degree, raw_bytes, use_degrees, in_radians_, rain_24_hours, five_minutes, num_samples_ms, \
        solar_rad, HOUR_IN_MS, giga_metres, week_days, _, é, from_millis, px_to_mm, nose_to_cm, \
        watt_hours, amp_hours, dose_mg_kg, co2_g_kwh, eur_kwh, steps_mm, degree_days, fluid_ounces, temp_deg, \
        lat_e7_deg, density_km2, chargingkW, j0_A_m2, solute_gram_kg, log10_area_m2, dose_mJ_cm2, nsec, dt_min, bandwidth_m_hz, M_VOLTS_PER_G, ori_nsecs, ra_rad_or_deg, log_pressure_bar, j_crit_MA_m2",
    );
}

#[test]
fn names_of_functions() {
    let gives = |name: &str| {
        of_function(name, true)
            .filter(|(_, takes)| !takes)
            .map(|(reading, _)| reading)
    };
    verify(
        gives,
        "get_size_mb MB, to_radians rad, frames_to_seconds s, hours, from_millis, set_timeout_ms, \
        whole_days_in_hours, format_seconds, get_offset_days, age_in_days day, add_days",
    );
    verify(
        |name| Some(from_and_to(name)?.1),
        "ft_to_m m, deg2rad rad, DEG2RAD rad, MS_TO_S s, ft_to_kg, path_to_file",
    );
    verify(
        |name| Some(per(name)?.0),
        "SECONDS_PER_HOUR h, SECONDS_IN_A_DAY day, METERS_PER_SECOND",
    );
}
