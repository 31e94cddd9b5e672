/*M!999999\- enable the sandbox mode */ 

/*!40101 SET @OLD_CHARACTER_SET_CLIENT=@@CHARACTER_SET_CLIENT */;
/*!40101 SET @OLD_CHARACTER_SET_RESULTS=@@CHARACTER_SET_RESULTS */;
/*!40101 SET @OLD_COLLATION_CONNECTION=@@COLLATION_CONNECTION */;
/*!40101 SET NAMES utf8mb4 */;
/*!40103 SET @OLD_TIME_ZONE=@@TIME_ZONE */;
/*!40103 SET TIME_ZONE='+00:00' */;
/*!40014 SET @OLD_UNIQUE_CHECKS=@@UNIQUE_CHECKS, UNIQUE_CHECKS=0 */;
/*!40014 SET @OLD_FOREIGN_KEY_CHECKS=@@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS=0 */;
/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;
/*!40111 SET @OLD_SQL_NOTES=@@SQL_NOTES, SQL_NOTES=0 */;
DROP TABLE IF EXISTS `gauges`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `gauges` (
  `clock` bigint(20) NOT NULL,
  `machine` varchar(20) DEFAULT NULL,
  `quantity` varchar(20) DEFAULT NULL,
  `reading` double DEFAULT NULL,
  `samples` int(11) DEFAULT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `gauges` WRITE;
/*!40000 ALTER TABLE `gauges` DISABLE KEYS */;
INSERT INTO `gauges` VALUES (1585432800,'press','pressure',56.8,1);
INSERT INTO `gauges` VALUES (1585432800,'press','speed',82.6,2);
INSERT INTO `gauges` VALUES (1585432800,'Press','pressure',8.5,1);
INSERT INTO `gauges` VALUES (1585432800,'Press','speed',13.3,3);
INSERT INTO `gauges` VALUES (1585440000,'press','pressure',96,4);
INSERT INTO `gauges` VALUES (1585440000,'press','speed',83.6,1);
INSERT INTO `gauges` VALUES (1585440000,'Press','pressure',62.8,2);
INSERT INTO `gauges` VALUES (1585440000,'Press','speed',48.9,1);
INSERT INTO `gauges` VALUES (1585447200,'press','pressure',45.7,1);
INSERT INTO `gauges` VALUES (1585447200,'press','speed',74.8,1);
INSERT INTO `gauges` VALUES (1585447200,'Press','pressure',65.9,1);
INSERT INTO `gauges` VALUES (1585447200,'Press','speed',74.6,4);
INSERT INTO `gauges` VALUES (1585454400,'press','pressure',25.2,1);
INSERT INTO `gauges` VALUES (1585454400,'press','speed',84.6,2);
INSERT INTO `gauges` VALUES (1585454400,'Press','pressure',72.9,2);
INSERT INTO `gauges` VALUES (1585454400,'Press','speed',23.1,4);
INSERT INTO `gauges` VALUES (1585461600,'press','pressure',49.4,4);
INSERT INTO `gauges` VALUES (1585461600,'press','speed',7.7,3);
INSERT INTO `gauges` VALUES (1585461600,'Press','pressure',76.7,2);
INSERT INTO `gauges` VALUES (1585461600,'Press','speed',7.7,2);
INSERT INTO `gauges` VALUES (1585468800,'press','pressure',33.2,3);
INSERT INTO `gauges` VALUES (1585468800,'press','speed',62.1,2);
INSERT INTO `gauges` VALUES (1585468800,'Press','pressure',1.2,1);
INSERT INTO `gauges` VALUES (1585468800,'Press','speed',48.6,1);
INSERT INTO `gauges` VALUES (1585476000,'press','pressure',69.2,4);
INSERT INTO `gauges` VALUES (1585476000,'press','speed',29.1,3);
INSERT INTO `gauges` VALUES (1585476000,'Press','pressure',46.5,4);
INSERT INTO `gauges` VALUES (1585476000,'Press','speed',76.7,2);
INSERT INTO `gauges` VALUES (1585483200,'press','pressure',31.2,1);
INSERT INTO `gauges` VALUES (1585483200,'press','speed',93.6,1);
INSERT INTO `gauges` VALUES (1585483200,'Press','pressure',29,1);
INSERT INTO `gauges` VALUES (1585483200,'Press','speed',82,4);
/*!40000 ALTER TABLE `gauges` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `kpi_entities`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `kpi_entities` (
  `entity` varbinary(512) NOT NULL CHECK (`entity` <> ''),
  `name` text DEFAULT NULL,
  PRIMARY KEY (`entity`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin ROW_FORMAT=DYNAMIC;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `kpi_entities` WRITE;
/*!40000 ALTER TABLE `kpi_entities` DISABLE KEYS */;
INSERT INTO `kpi_entities` VALUES ('=Līhuʻe',NULL);
INSERT INTO `kpi_entities` VALUES ('Hilo',NULL);
INSERT INTO `kpi_entities` VALUES ('Kona, west',NULL);
INSERT INTO `kpi_entities` VALUES ('web 10',NULL);
INSERT INTO `kpi_entities` VALUES ('web 9',NULL);
/*!40000 ALTER TABLE `kpi_entities` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `kpi_group_members`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `kpi_group_members` (
  `classification` varbinary(512) NOT NULL CHECK (`classification` <> ''),
  `group_key` varbinary(512) NOT NULL CHECK (`group_key` <> ''),
  `entity` varbinary(512) NOT NULL CHECK (`entity` <> ''),
  PRIMARY KEY (`classification`,`group_key`,`entity`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci ROW_FORMAT=DYNAMIC;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `kpi_group_members` WRITE;
/*!40000 ALTER TABLE `kpi_group_members` DISABLE KEYS */;
INSERT INTO `kpi_group_members` VALUES ('island','Hawaiʻi','Hilo');
INSERT INTO `kpi_group_members` VALUES ('island','Hawaiʻi','Kona, west');
INSERT INTO `kpi_group_members` VALUES ('island','Kauaʻi','=Līhuʻe');
/*!40000 ALTER TABLE `kpi_group_members` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `kpi_groups`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `kpi_groups` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `classification` varbinary(512) NOT NULL CHECK (`classification` <> ''),
  `group_key` varbinary(512) NOT NULL CHECK (`group_key` <> ''),
  `name` text DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `classification` (`classification`,`group_key`)
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin ROW_FORMAT=DYNAMIC;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `kpi_groups` WRITE;
/*!40000 ALTER TABLE `kpi_groups` DISABLE KEYS */;
INSERT INTO `kpi_groups` VALUES (1,'island','Hawaiʻi',NULL);
INSERT INTO `kpi_groups` VALUES (2,'island','Kauaʻi',NULL);
/*!40000 ALTER TABLE `kpi_groups` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `kpi_measurements`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `kpi_measurements` (
  `metric` varbinary(512) NOT NULL CHECK (`metric` <> ''),
  `entity` varbinary(512) NOT NULL CHECK (`entity` <> ''),
  `time` datetime(6) NOT NULL CHECK (year(`time`) > 0 and month(`time`) > 0 and dayofmonth(`time`) > 0),
  `seq` int(11) NOT NULL DEFAULT 0,
  `value` double DEFAULT NULL,
  `weight` double DEFAULT 1,
  PRIMARY KEY (`metric`,`entity`,`time`,`seq`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci ROW_FORMAT=DYNAMIC;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `kpi_measurements` WRITE;
/*!40000 ALTER TABLE `kpi_measurements` DISABLE KEYS */;
INSERT INTO `kpi_measurements` VALUES ('errors','web 10','2020-03-28 18:00:00.000000',0,2,7);
INSERT INTO `kpi_measurements` VALUES ('errors','web 10','2020-03-29 00:00:00.000000',0,2,2);
INSERT INTO `kpi_measurements` VALUES ('errors','web 10','2020-03-29 12:00:00.000000',0,1,2);
INSERT INTO `kpi_measurements` VALUES ('errors','web 10','2020-03-29 15:00:00.000000',0,3,7);
INSERT INTO `kpi_measurements` VALUES ('errors','web 10','2020-03-29 21:00:00.000000',0,3,2);
INSERT INTO `kpi_measurements` VALUES ('errors','web 10','2020-03-30 03:00:00.000000',0,2,5);
INSERT INTO `kpi_measurements` VALUES ('errors','web 9','2020-03-28 18:00:00.000000',0,3,9);
INSERT INTO `kpi_measurements` VALUES ('errors','web 9','2020-03-29 00:00:00.000000',0,2,6);
INSERT INTO `kpi_measurements` VALUES ('errors','web 9','2020-03-29 15:00:00.000000',0,2,5);
INSERT INTO `kpi_measurements` VALUES ('errors','web 9','2020-03-30 03:00:00.000000',0,3,3);
INSERT INTO `kpi_measurements` VALUES ('errors','web 9','2020-03-30 06:00:00.000000',0,3,9);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-28 18:00:00.000000',0,3.571,4);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-28 21:00:00.000000',0,2.685,7);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-29 00:00:00.000000',0,0.572,3);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-29 03:00:00.000000',0,2.671,4);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-29 06:00:00.000000',0,1.685,6);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-29 09:00:00.000000',0,1.835,1);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-29 12:00:00.000000',0,0.257,4);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-29 15:00:00.000000',0,3.023,7);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-29 18:00:00.000000',0,2.802,2);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-29 21:00:00.000000',0,0.29,1);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-30 00:00:00.000000',0,3.451,8);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-30 03:00:00.000000',0,0.173,4);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-30 06:00:00.000000',0,3.038,5);
INSERT INTO `kpi_measurements` VALUES ('load','web 10','2020-03-30 09:00:00.000000',0,0.073,5);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-28 18:00:00.000000',0,3.766,9);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-28 21:00:00.000000',0,0.486,8);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-29 00:00:00.000000',0,2.678,2);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-29 00:00:00.000000',1,7.5,2);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-29 00:30:00.250000',0,0.1,1);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-29 03:00:00.000000',0,1.593,8);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-29 06:00:00.000000',0,1.726,9);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-29 09:00:00.000000',0,2.889,1);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-29 12:00:00.000000',0,2.07,5);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-29 15:00:00.000000',0,1.062,1);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-29 18:00:00.000000',0,0.597,9);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-29 21:00:00.000000',0,3.198,3);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-30 00:00:00.000000',0,2.433,4);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-30 03:00:00.000000',0,3.977,7);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-30 06:00:00.000000',0,0.202,4);
INSERT INTO `kpi_measurements` VALUES ('load','web 9','2020-03-30 09:00:00.000000',0,2.689,5);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2019-12-24 00:00:00.000000',0,11.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2019-12-28 00:00:00.000000',0,11.6,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-01-01 00:00:00.000000',0,6,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-01-09 00:00:00.000000',0,11.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-01-17 00:00:00.000000',0,1.2,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-01-21 00:00:00.000000',0,17.7,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-01-25 00:00:00.000000',0,9.7,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-01-29 00:00:00.000000',0,13.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-02-10 00:00:00.000000',0,2.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-02-14 00:00:00.000000',0,16.6,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-02-22 00:00:00.000000',0,6.6,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-03-01 00:00:00.000000',0,4.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-03-05 00:00:00.000000',0,15.6,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-03-09 00:00:00.000000',0,3.4,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-03-13 00:00:00.000000',0,0.3,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-03-17 00:00:00.000000',0,11.7,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-03-21 00:00:00.000000',0,10.6,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-03-25 00:00:00.000000',0,14.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-03-29 00:00:00.000000',0,5.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','=Līhuʻe','2020-04-02 00:00:00.000000',0,10.7,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2019-12-20 00:00:00.000000',0,13,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-01-01 00:00:00.000000',0,1.3,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-01-05 00:00:00.000000',0,11.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-01-09 00:00:00.000000',0,3,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-01-13 00:00:00.000000',0,11.9,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-01-17 00:00:00.000000',0,16.4,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-01-25 00:00:00.000000',0,8.3,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-02-02 00:00:00.000000',0,17.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-02-10 00:00:00.000000',0,7.3,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-02-14 00:00:00.000000',0,9.7,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-02-22 00:00:00.000000',0,17.3,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-02-26 00:00:00.000000',0,17.1,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-03-01 00:00:00.000000',0,13.9,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-03-05 00:00:00.000000',0,18,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-03-09 00:00:00.000000',0,15.8,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-03-13 00:00:00.000000',0,16.1,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-03-17 00:00:00.000000',0,18.7,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-03-21 00:00:00.000000',0,18.2,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-03-29 00:00:00.000000',0,11.1,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Hilo','2020-04-02 00:00:00.000000',0,15.2,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2019-12-20 00:00:00.000000',0,1.2,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2019-12-24 00:00:00.000000',0,2.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2019-12-28 00:00:00.000000',0,2.4,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-01-01 00:00:00.000000',0,8.6,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-01-05 00:00:00.000000',0,5.8,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-01-13 00:00:00.000000',0,18.9,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-01-17 00:00:00.000000',0,0.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-01-21 00:00:00.000000',0,17.4,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-01-25 00:00:00.000000',0,3,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-01-29 00:00:00.000000',0,19.1,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-02-02 00:00:00.000000',0,2.1,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-02-06 00:00:00.000000',0,6.8,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-02-10 00:00:00.000000',0,3,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-02-18 00:00:00.000000',0,2.9,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-02-22 00:00:00.000000',0,3.3,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-02-26 00:00:00.000000',0,4.5,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-03-01 00:00:00.000000',0,19.8,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-03-05 00:00:00.000000',0,16,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-03-09 00:00:00.000000',0,7.9,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-03-13 00:00:00.000000',0,13.1,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-03-17 00:00:00.000000',0,4.2,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-03-21 00:00:00.000000',0,18.1,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-03-25 00:00:00.000000',0,0.1,1);
INSERT INTO `kpi_measurements` VALUES ('rain (mm)','Kona, west','2020-04-02 00:00:00.000000',0,10.1,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2019-12-24 00:00:00.000000',0,21.97,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2019-12-28 00:00:00.000000',0,24.39,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-01-01 00:00:00.000000',0,25.94,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-01-09 00:00:00.000000',0,26.75,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-01-13 00:00:00.000000',0,25.01,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-01-17 00:00:00.000000',0,25.68,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-01-21 00:00:00.000000',0,26.19,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-01-25 00:00:00.000000',0,23.89,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-01-29 00:00:00.000000',0,18.54,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-02-10 00:00:00.000000',0,26.49,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-02-14 00:00:00.000000',0,19.61,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-02-22 00:00:00.000000',0,20.23,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-02-26 00:00:00.000000',0,18.28,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-03-01 00:00:00.000000',0,19.97,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-03-05 00:00:00.000000',0,25.5,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-03-09 00:00:00.000000',0,19.27,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-03-13 00:00:00.000000',0,27.71,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-03-17 00:00:00.000000',0,20.59,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-03-21 00:00:00.000000',0,23.24,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-03-25 00:00:00.000000',0,23.56,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-03-29 00:00:00.000000',0,25.72,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','=Līhuʻe','2020-04-02 00:00:00.000000',0,22.78,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2019-12-20 00:00:00.000000',0,18.72,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2019-12-24 00:00:00.000000',0,18.91,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2019-12-28 00:00:00.000000',0,26.58,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-01-01 00:00:00.000000',0,18.6,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-01-05 00:00:00.000000',0,23.25,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-01-09 00:00:00.000000',0,22.89,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-01-13 00:00:00.000000',0,23.8,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-01-17 00:00:00.000000',0,20.85,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-01-25 00:00:00.000000',0,21.59,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-01-29 00:00:00.000000',0,22.19,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-02-02 00:00:00.000000',0,25.98,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-02-10 00:00:00.000000',0,18.26,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-02-14 00:00:00.000000',0,18.86,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-02-22 00:00:00.000000',0,24.96,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-02-26 00:00:00.000000',0,26.06,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-03-01 00:00:00.000000',0,27.57,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-03-05 00:00:00.000000',0,26.4,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-03-09 00:00:00.000000',0,21.33,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-03-13 00:00:00.000000',0,19.46,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-03-17 00:00:00.000000',0,22.34,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-03-21 00:00:00.000000',0,21.54,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-03-29 00:00:00.000000',0,25.84,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Hilo','2020-04-02 00:00:00.000000',0,27.12,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2019-12-20 00:00:00.000000',0,23.07,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2019-12-24 00:00:00.000000',0,20.23,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2019-12-28 00:00:00.000000',0,21.08,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-01-01 00:00:00.000000',0,21.14,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-01-05 00:00:00.000000',0,27.8,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-01-13 00:00:00.000000',0,22.74,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-01-17 00:00:00.000000',0,22.62,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-01-21 00:00:00.000000',0,18.81,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-01-25 00:00:00.000000',0,19.76,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-01-29 00:00:00.000000',0,24.9,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-02-02 00:00:00.000000',0,24.34,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-02-06 00:00:00.000000',0,18.53,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-02-10 00:00:00.000000',0,20.52,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-02-18 00:00:00.000000',0,23.43,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-02-22 00:00:00.000000',0,25.72,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-02-26 00:00:00.000000',0,23.18,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-03-01 00:00:00.000000',0,27.55,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-03-05 00:00:00.000000',0,18.85,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-03-09 00:00:00.000000',0,22.01,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-03-13 00:00:00.000000',0,21.5,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-03-17 00:00:00.000000',0,20.52,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-03-21 00:00:00.000000',0,22.21,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-03-25 00:00:00.000000',0,25.99,1);
INSERT INTO `kpi_measurements` VALUES ('temperature','Kona, west','2020-04-02 00:00:00.000000',0,23.12,1);
/*!40000 ALTER TABLE `kpi_measurements` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `kpi_metrics`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `kpi_metrics` (
  `metric` varbinary(512) NOT NULL CHECK (`metric` <> ''),
  `name` text DEFAULT NULL,
  `unit` text DEFAULT NULL,
  `description` text DEFAULT NULL,
  `category` text DEFAULT NULL,
  `rollup` text DEFAULT NULL,
  `combine` text DEFAULT NULL,
  `target_min` double DEFAULT NULL,
  `target_max` double DEFAULT NULL,
  `cadence` text DEFAULT NULL,
  `time_kind` varchar(7) NOT NULL DEFAULT 'instant' CHECK (`time_kind` in ('instant','date')),
  `empty_is_zero` tinyint(1) DEFAULT NULL,
  `default_from` text DEFAULT NULL,
  PRIMARY KEY (`metric`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin ROW_FORMAT=DYNAMIC;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `kpi_metrics` WRITE;
/*!40000 ALTER TABLE `kpi_metrics` DISABLE KEYS */;
INSERT INTO `kpi_metrics` VALUES ('errors',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'instant',NULL,NULL);
INSERT INTO `kpi_metrics` VALUES ('load',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'instant',NULL,NULL);
INSERT INTO `kpi_metrics` VALUES ('rain (mm)',NULL,'mm',NULL,NULL,NULL,NULL,NULL,NULL,NULL,'date',NULL,NULL);
INSERT INTO `kpi_metrics` VALUES ('temperature',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'date',NULL,NULL);
/*!40000 ALTER TABLE `kpi_metrics` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `kpi_schema`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `kpi_schema` (
  `version` int(11) NOT NULL,
  PRIMARY KEY (`version`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `kpi_schema` WRITE;
/*!40000 ALTER TABLE `kpi_schema` DISABLE KEYS */;
INSERT INTO `kpi_schema` VALUES (1);
/*!40000 ALTER TABLE `kpi_schema` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `sales`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `sales` (
  `day` date NOT NULL,
  `shop_id` int(11) DEFAULT NULL,
  `revenue` decimal(10,2) DEFAULT NULL,
  `visitors` int(11) DEFAULT NULL,
  KEY `shop_id` (`shop_id`),
  CONSTRAINT `sales_ibfk_1` FOREIGN KEY (`shop_id`) REFERENCES `shops` (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `sales` WRITE;
/*!40000 ALTER TABLE `sales` DISABLE KEYS */;
INSERT INTO `sales` VALUES ('2020-01-01',1,34.16,75);
INSERT INTO `sales` VALUES ('2020-01-01',2,258.32,36);
INSERT INTO `sales` VALUES ('2020-01-01',3,595.96,88);
INSERT INTO `sales` VALUES ('2020-01-10',1,576.46,74);
INSERT INTO `sales` VALUES ('2020-01-10',2,525.22,44);
INSERT INTO `sales` VALUES ('2020-01-10',3,911.43,34);
INSERT INTO `sales` VALUES ('2020-01-19',1,459.18,86);
INSERT INTO `sales` VALUES ('2020-01-19',2,193.13,49);
INSERT INTO `sales` VALUES ('2020-01-19',3,81.28,6);
INSERT INTO `sales` VALUES ('2020-01-28',1,102.69,37);
INSERT INTO `sales` VALUES ('2020-01-28',2,574.58,15);
INSERT INTO `sales` VALUES ('2020-01-28',3,881.92,69);
INSERT INTO `sales` VALUES ('2020-02-06',1,888.89,81);
INSERT INTO `sales` VALUES ('2020-02-06',2,327.47,10);
INSERT INTO `sales` VALUES ('2020-02-06',3,612.21,39);
INSERT INTO `sales` VALUES ('2020-02-15',1,594.35,NULL);
INSERT INTO `sales` VALUES ('2020-02-15',2,487.28,75);
INSERT INTO `sales` VALUES ('2020-02-15',3,434.06,44);
INSERT INTO `sales` VALUES ('2020-02-24',1,295.56,5);
INSERT INTO `sales` VALUES ('2020-02-24',2,449.52,65);
INSERT INTO `sales` VALUES ('2020-02-24',3,375.59,30);
INSERT INTO `sales` VALUES ('2020-03-04',1,335.29,5);
INSERT INTO `sales` VALUES ('2020-03-04',2,129.08,16);
INSERT INTO `sales` VALUES ('2020-03-04',3,198.56,10);
INSERT INTO `sales` VALUES ('2020-03-13',1,526.39,NULL);
INSERT INTO `sales` VALUES ('2020-03-13',2,408.77,15);
INSERT INTO `sales` VALUES ('2020-03-13',3,777.53,24);
INSERT INTO `sales` VALUES ('2020-03-22',1,871.85,81);
INSERT INTO `sales` VALUES ('2020-03-22',2,520.54,68);
INSERT INTO `sales` VALUES ('2020-03-22',3,205.90,84);
INSERT INTO `sales` VALUES ('2020-03-31',1,853.08,70);
INSERT INTO `sales` VALUES ('2020-03-31',2,832.25,69);
INSERT INTO `sales` VALUES ('2020-03-31',3,192.59,69);
/*!40000 ALTER TABLE `sales` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `shops`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `shops` (
  `id` int(11) NOT NULL,
  `name` varchar(40) DEFAULT NULL,
  `region` varchar(20) DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `shops` WRITE;
/*!40000 ALTER TABLE `shops` DISABLE KEYS */;
INSERT INTO `shops` VALUES (1,'Harbour','North');
INSERT INTO `shops` VALUES (2,'Old Town','North');
INSERT INTO `shops` VALUES (3,'Café Süd','South');
/*!40000 ALTER TABLE `shops` ENABLE KEYS */;
UNLOCK TABLES;
/*!40103 SET TIME_ZONE=@OLD_TIME_ZONE */;

/*!40101 SET SQL_MODE=@OLD_SQL_MODE */;
/*!40014 SET FOREIGN_KEY_CHECKS=@OLD_FOREIGN_KEY_CHECKS */;
/*!40014 SET UNIQUE_CHECKS=@OLD_UNIQUE_CHECKS */;
/*!40101 SET CHARACTER_SET_CLIENT=@OLD_CHARACTER_SET_CLIENT */;
/*!40101 SET CHARACTER_SET_RESULTS=@OLD_CHARACTER_SET_RESULTS */;
/*!40101 SET COLLATION_CONNECTION=@OLD_COLLATION_CONNECTION */;
/*!40111 SET SQL_NOTES=@OLD_SQL_NOTES */;

